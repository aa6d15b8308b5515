"""Drives headless Chromium over its DevTools pipe, with a real mouse, finger and keyboard."""
import base64
import json
import os
import pathlib
import select
import subprocess
import time

FLAGS = ["--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking", "--disable-sync",
         "--disable-component-update", "--mute-audio", "--remote-debugging-pipe"]
KEY_CODES = {"Tab": 9, "Enter": 13, "Escape": 27, "End": 35, "Home": 36,
             "ArrowLeft": 37, "ArrowUp": 38, "ArrowRight": 39, "ArrowDown": 40}
DESK, PHONE = (1280, 800), (390, 720)

# What the tests' expressions may use.
HELPERS = """
var all = (query, within = document) => [...within.querySelectorAll(query)];
var titled = title => all("section").find(one => one.querySelector("h2").textContent.startsWith(title));
var button = (label, within) => all("button", within).find(one => one.textContent.replace(/\\s/g, " ") === label);
var settled = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
"""


class Browser:
    def __init__(self, profile):
        theirs_in, self.commands = os.pipe()
        self.replies, theirs_out = os.pipe()
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        # Chromium reads descriptor 3, and writes to 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", *FLAGS, *as_root,
             f"--user-data-dir={profile}", "about:blank"],
            stdin=theirs_in, stdout=theirs_out, stderr=subprocess.DEVNULL)
        os.close(theirs_in)
        os.close(theirs_out)
        self.received, self.number, self.session = b"", 0, None
        self.complaints, self.is_loaded, self.touches = [], False, False
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        for domain in "Page", "Runtime", "Log":
            self.call(domain + ".enable")
        self.call("Emulation.setFocusEmulationEnabled", enabled=True)

    def close(self):
        os.close(self.commands)
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
        os.close(self.replies)

    def receive(self):
        while b"\0" not in self.received:
            chunk = select.select([self.replies], [], [], 120)[0] and os.read(self.replies, 1 << 20)
            assert chunk, "Chromium does not answer"
            self.received += chunk
        text, self.received = self.received.split(b"\0", 1)
        message = json.loads(text)
        self.is_loaded |= message.get("method") == "Page.loadEventFired"
        if message.get("method") == "Runtime.exceptionThrown" or (
                message.get("method") == "Log.entryAdded" and message["params"]["entry"]["level"] == "error"):
            self.complaints.append(json.dumps(message["params"])[:700])
        return message

    def call(self, method, **parameters):
        self.number += 1
        request = {"id": self.number, "method": method, "params": parameters}
        os.write(self.commands, json.dumps(request | ({"sessionId": self.session} if self.session else {})).encode()
                 + b"\0")
        while (message := self.receive()).get("id") != self.number:
            pass
        assert "error" not in message, message
        return message["result"]

    def value(self, expression):
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in result, (expression, result["result"], self.complaints)
        found = result["result"].get("value")
        return found.replace("\u00a0", " ").replace("−", "-") if isinstance(found, str) else found

    def open(self, path, size=DESK):
        self.touches = size == PHONE
        self.call("Emulation.setDeviceMetricsOverride", width=size[0], height=size[1], deviceScaleFactor=1,
                  mobile=self.touches)
        self.call("Emulation.setTouchEmulationEnabled", enabled=self.touches)
        self.is_loaded = False
        self.call("Page.navigate", url=pathlib.Path(path).resolve().as_uri())
        while not self.is_loaded:
            self.receive()
        self.value(HELPERS + "settled()")

    def box(self, element):
        """Scrolls to the element, and gives its left, top, width and height in the window."""
        return self.value(f"""(node => {{
            node.scrollIntoView({{block: "center", inline: "nearest"}});
            const {{left, top, width, height}} = node.getBoundingClientRect();
            return settled().then(() => [left, top, width, height]);
        }})({element})""")

    def mouse(self, kind, place, buttons):
        self.call("Input.dispatchMouseEvent", type=kind, x=place[0], y=place[1], buttons=buttons, clickCount=1,
                  button="left" if buttons or kind == "mouseReleased" else "none")

    def drag(self, start, end):
        """By the finger on a phone, and otherwise by the mouse. It is a tap or a click if the ends are one."""
        path = [[a + (b - a) * k / 4 for a, b in zip(start, end)] for k in range(1, 5) if start != end]
        if self.touches:
            for kind, places in [("touchStart", [start]), *(("touchMove", [one]) for one in path), ("touchEnd", [])]:
                if path and not places:
                    time.sleep(0.15)  # The finger rests, since the tap after a flick would only stop that.
                self.call("Input.dispatchTouchEvent", type=kind, touchPoints=[{"x": x, "y": y} for x, y in places])
        else:
            self.mouse("mouseMoved", start, 0)
            self.mouse("mousePressed", start, 1)
            for place in path:
                self.mouse("mouseMoved", place, 1)
            self.mouse("mouseReleased", end, 0)
        self.value("settled().then(settled)")

    def point(self, place):
        if self.touches:
            self.drag(place, place)
        else:
            self.mouse("mouseMoved", place, 0)

    def press(self, element):
        left, top, width, height = self.box(element)
        self.drag(*2 * [(left + width / 2, top + height / 2)])

    def type(self, *keys, shift=False):
        for key in keys:
            text = {"text": "\r"} if key == "Enter" else {}
            for kind in "keyDown", "keyUp":
                self.call("Input.dispatchKeyEvent", type=kind, key=key, modifiers=8 * shift,
                          windowsVirtualKeyCode=KEY_CODES.get(key, 0), **text)
        self.value("settled()")

    def photograph(self, path):
        """Saves the whole page as a PNG file."""
        clip = self.value("({x: 0, y: 0, width: innerWidth, height: document.body.offsetHeight, scale: 1})")
        picture = self.call("Page.captureScreenshot", captureBeyondViewport=True, clip=clip)
        pathlib.Path(path).write_bytes(base64.b64decode(picture["data"]))
