"""What a person does to get an account and to sign in, with a test client or in Chromium.

link = invite_by_link(owners_page, f"{server.url}/studies/1/members", "guest@example.org")
join_by_link(guests_page, link)  # a page of another browser context
"""

import base64
import hmac
import re
import threading
import time

from django.core import mail
from django.test import Client

PASSWORD = "planum temporale"
NEW_PASSWORD = {"new_password1": PASSWORD, "new_password2": PASSWORD}


def invite_by_link(page, members_url, email, role="viewer"):
    """The link that the Members page shows when there is no mail server."""
    page.goto(members_url)
    page.get_by_label("E-mail address").fill(email)
    page.get_by_label("Role", exact=True).select_option(role)
    page.get_by_role("button", name="Invite", exact=True).click()
    return page.locator("#invitation-link").input_value()


def join_by_link(page, link, password=PASSWORD):
    """Make the account. The page ends on the study's overview."""
    page.goto(link)
    page.get_by_label("New password").fill(password)
    page.get_by_label("The same again").fill(password)
    page.get_by_role("button", name="Create account and join").click()
    page.wait_for_url(re.compile(r"/studies/\d+/$"))


def app_code(key):
    """What an authenticator app shows now (RFC 6238)."""
    digest = hmac.digest(base64.b32decode(key), int(time.time() // 30).to_bytes(8), "sha1")
    start = digest[-1] % 16
    return f"{int.from_bytes(digest[start : start + 4]) % 2**31 % 10**6:06}"


def with_password(user, password=PASSWORD):
    user.set_password(password)
    user.save()
    return user


def try_password(email, password=PASSWORD, **request):
    """The answer. Its `client` is a new browser."""
    return Client().post("/sign-in", {"username": email, "password": password}, **request)


def signed_in(client):
    """The address whose account page this browser gets."""
    answer = client.get("/account")
    return answer.context["user"].email if answer.status_code == 200 else None


def turn_on_two_factor(client):
    """The key for the app."""
    key = client.get("/account/two-factor/on").context["form"].secret
    assert client.post("/account/two-factor/on", {"code": app_code(key)}).status_code == 302
    return key


def sent_mail():
    for thread in threading.enumerate():
        if thread.name == "mail":
            thread.join()
    return mail.outbox


def mailed_link():
    return re.search(r"http\S+", sent_mail()[-1].body)[0]


def reset_password(email, password):
    """Ask for the link and use it. Returns the browser."""
    client = Client()
    client.post("/password/reset", {"email": email})
    form = client.get(mailed_link()).url
    assert client.post(form, {"password1": password, "password2": password}).url == "/sign-in"
    return client
