"""A result as an outsider may have it: at group level, or with subjects under pseudonyms.

Only what an analysis declares in its `sharing` module gets out. Free text is never scrubbed,
because a label such as 01 cannot be told from a number: it passes whole, or it is withheld.
"""
