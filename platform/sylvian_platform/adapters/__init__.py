"""How Sylvian fits django-allauth to its accounts."""
