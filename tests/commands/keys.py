"""Works a page in the browser by the keyboard."""

import json

KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "ArrowRight": 39, "ArrowDown": 40, "+": 187}


def press(page, key):
    event = {"key": key, "code": key, "windowsVirtualKeyCode": KEY_CODES[key]}
    page.call("Input.dispatchKeyEvent", type="keyDown", text="\r" if key == "Enter" else "", **event)
    page.call("Input.dispatchKeyEvent", type="keyUp", **event)


def tab_to(page, selector):
    for _ in range(60):
        if page.evaluate(f"document.activeElement.matches({json.dumps(selector)})"):
            return
        press(page, "Tab")
    raise AssertionError(f"Tab never reaches {selector}")


def type_into(page, selector, text):
    tab_to(page, selector)
    page.call("Input.insertText", text=text)


def activate(page, selector):
    tab_to(page, selector)
    press(page, "Enter")
