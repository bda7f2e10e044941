import hashlib

from django.templatetags.static import static


def test_a_browser_keeps_only_a_file_that_was_linked_by_its_digest(client):
    path, _, query = static("sylvian/theme.css").partition("?")
    kept = client.get(f"{path}?{query}")
    assert query == f"v={hashlib.sha256(kept.getvalue()).hexdigest()[:12]}"
    assert kept["Cache-Control"].startswith("max-age=31536000")
    assert client.head(path)["Cache-Control"].startswith("max-age=60,")
