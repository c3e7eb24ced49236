"""Debian's Firefox, over WebDriver BiDi. Playwright can drive only its own build of it."""

import contextlib
import json
import re
import subprocess
import time

from websockets.sync.client import connect

from tests.browser import program

ENTER = "\ue007"


class Firefox:
    def __init__(self, socket):
        self._socket, self._count, self.errors = socket, 0, []
        self._send("session.new", capabilities={})
        self._send("session.subscribe", events=["log.entryAdded"])
        self._tab = self._send("browsingContext.create", type="tab")["context"]

    def _send(self, method, **params):
        self._count += 1
        self._socket.send(json.dumps({"id": self._count, "method": method, "params": params}))
        while (reply := json.loads(self._socket.recv(240))).get("id") != self._count:
            if reply["params"].get("level") == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def evaluate(self, expression):
        asked = {"target": {"context": self._tab}, "awaitPromise": False}
        found = self._send("script.evaluate", expression=f"JSON.stringify({expression})", **asked)
        assert found["type"] == "success", found
        return json.loads(found["result"]["value"])

    def texts(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll({selector!r})].map((it) => it.textContent)"
        )

    def settle(self):
        deadline = time.monotonic() + 240
        while self.evaluate("document.body.getAttribute('aria-busy')") != "false":
            assert time.monotonic() < deadline and not self.errors, self.errors
            time.sleep(0.1)

    def open(self, url, width, height):
        size = {"width": width, "height": height}
        self._send("browsingContext.setViewport", context=self._tab, viewport=size)
        self._send("browsingContext.navigate", context=self._tab, url=url, wait="complete")
        self.settle()

    def _act(self, kind, actions):
        source = {"type": kind, "id": kind, "actions": actions}
        self._send("input.performActions", context=self._tab, actions=[source])
        self.settle()

    def click(self, selector, offset=(0, 0)):
        it = f"document.querySelector({selector!r})"
        box = self.evaluate(
            f"({it}.scrollIntoView({{block: 'nearest'}}), {it}.getBoundingClientRect())"
        )
        x, y = box["x"] + box["width"] / 2 + offset[0], box["y"] + box["height"] / 2 + offset[1]
        presses = [{"type": each, "button": 0} for each in ("pointerDown", "pointerUp")]
        self._act("pointer", [{"type": "pointerMove", "x": round(x), "y": round(y)}, *presses])

    def enter(self, selector, text):
        self.click(selector)
        self.evaluate("document.activeElement.select() ?? 0")
        self._act(
            "key",
            [{"type": each, "value": key} for key in text + ENTER for each in ("keyDown", "keyUp")],
        )


@contextlib.contextmanager
def firefox(profile):
    profile.mkdir()
    flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([program("firefox-esr", "firefox"), *flags], **pipes) as process:
        try:
            address = next(it[0] for line in process.stderr if (it := re.search(r"ws://\S+", line)))
            with connect(f"{address}/session", max_size=None) as socket:
                yield (browser := Firefox(socket))
                assert not browser.errors
        finally:
            process.kill()
