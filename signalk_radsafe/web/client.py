"""Asks the running service for its test alarm."""

import json
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from signalk_radsafe.errors import UserError
from signalk_radsafe.failures import in_plain_words
from signalk_radsafe.runtime.drill import LONGEST_S


def run_the_test_alarm(url: str) -> dict[str, str | None]:
    """How each output confirmed it; None for one that did not. It blocks until the alarm has ended."""
    request = Request(f"{url}/api/test-alarm", b"{}", {"Content-Type": "application/json"})
    try:
        with build_opener(ProxyHandler({})).open(request, timeout=LONGEST_S + 5) as response:
            results: dict[str, str | None] = json.load(response)
    except (OSError, ValueError, HTTPException) as error:
        failed = f"The service at {url} did not run the test"
        if isinstance(error, HTTPError) and error.code == 409:
            raise UserError(f"{failed}: another is running.", "Wait for the other test to end.") from None
        fix = "Start the service, and give this command its CONFIG."
        raise UserError(f"{failed}: {in_plain_words(error)}.", fix) from None
    return results
