"""What tui/terminal takes from Textual beyond its documented interface. Run this before raising Textual's version."""

import ast
import hashlib
import inspect
import os
import pkgutil
import subprocess
import sys
import textwrap
import time
from importlib.metadata import version

import pytest
from textual import events
from textual.app import App

LINUX_DRIVER = "textual.drivers.linux_driver:LinuxDriver"
PARSER = "textual._xterm_parser:XTermParser"
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows uses Textual's own driver")


def changed(name, how):
    return f"Textual {version('textual')} changed {name}: {how}. Check tui/terminal against it, then this test."


def internal(name):
    try:
        return pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        pass
    pytest.fail(changed(name, "it is gone"), pytrace=False)


def source(name):
    return textwrap.dedent(inspect.getsource(internal(name)))


def attributes(name, context):
    """The attributes of `self` that a method reads (ast.Load) or sets (ast.Store)."""
    nodes = [node for node in ast.walk(ast.parse(source(name))) if isinstance(node, ast.Attribute)]
    return {node.attr for node in nodes if isinstance(node.ctx, context) and ast.unparse(node.value) == "self"}


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        (f"{PARSER}.__init__", ["self", "debug"]),
        (f"{PARSER}.feed", ["self", "data"]),
        (f"{PARSER}.tick", ["self"]),
        (f"{PARSER}.parse_mouse_code", ["self", "code"]),
        pytest.param(f"{LINUX_DRIVER}._enable_mouse_support", ["self"], marks=posix),
        pytest.param(f"{LINUX_DRIVER}._enable_mouse_pixels", ["self"], marks=posix),
        ("textual.app:App.get_driver_class", ["self"]),
        ("textual.app:App.on_event", ["self", "event"]),
        ("textual.app:App._build_driver", ["self", "headless", "inline", "mouse", "size"]),
        ("textual.app:App._fatal_error", ["self"]),
        ("textual.driver:Driver.send_message", ["self", "message"]),
        pytest.param(f"{LINUX_DRIVER}.run_input_thread", ["self"], marks=posix),
        pytest.param(f"{LINUX_DRIVER}.process_message", ["self", "message"], marks=posix),
    ],
)
def test_signature(name, parameters):
    found = list(inspect.signature(internal(name)).parameters)
    assert found == parameters, changed(name, f"it takes {found}")


@pytest.mark.parametrize(
    ("name", "attribute"),
    [
        ("textual.driver:Driver.__init__", "_debug"),
        ("textual.driver:Driver.__init__", "_mouse"),
        (f"{PARSER}.__init__", "mouse_pixels"),
        ("textual.app:App.__init__", "cursor_position"),
        ("textual.app:App.__init__", "_driver"),
        ("textual.app:App._handle_exception", "_exception"),
        pytest.param(f"{LINUX_DRIVER}.__init__", "fileno", marks=posix),
        pytest.param(f"{LINUX_DRIVER}.__init__", "exit_event", marks=posix),
    ],
)
def test_attribute_is_set(name, attribute):
    assert attribute in attributes(name, ast.Store), changed(name, f"it does not set {attribute}")


@pytest.mark.parametrize(
    ("name", "attribute"),
    [
        ("textual.app:App.__init__", "get_driver_class"),
        ("textual.app:App._display", "cursor_position"),
        ("textual.app:App._handle_exception", "_fatal_error"),
        ("textual.app:App._process_messages", "_build_driver"),
        ("textual.driver:Driver.process_message", "send_message"),
        ("textual.message_pump:MessagePump._dispatch_message", "on_event"),
        pytest.param(f"{LINUX_DRIVER}.start_application_mode", "_run_input_thread", marks=posix),
        pytest.param(f"{LINUX_DRIVER}._run_input_thread", "run_input_thread", marks=posix),
        pytest.param(f"{LINUX_DRIVER}.disable_input", "exit_event", marks=posix),
    ],
)
def test_textual_uses_what_we_override_or_rely_on(name, attribute):
    assert attribute in attributes(name, ast.Load), changed(name, f"it does not use {attribute}")


@posix
def test_the_input_loop_that_we_replace_is_the_one_in_8_2_8():
    name = f"{LINUX_DRIVER}.run_input_thread"
    digest = hashlib.sha256(source(name).encode()).hexdigest()[:16]
    assert digest == "03c4634c663e82c5", changed(name, "StampingDriver may have to follow its new body")


def test_the_parser_gives_keys_and_pastes_in_order():
    key, paste, arrow = internal(PARSER)(False).feed("7\x1b[200~75.3\x1b[201~\x1b[A")
    assert (key.key, paste.text, arrow.key) == ("7", "75.3", "up"), changed(f"{PARSER}.feed", "its events differ")


def test_tick_releases_a_lone_escape():
    parser = internal(PARSER)(False)
    held = list(parser.feed("\x1b"))
    time.sleep(internal("textual.constants:ESCAPE_DELAY") + 0.05)
    released = [event.key for event in internal(f"{PARSER}.tick")(parser)]
    assert (held, released) == ([], ["escape"]), changed(f"{PARSER}.tick", "it does not release Esc")


def test_an_event_carries_a_time_from_our_clock():
    # On Windows Textual's stamp is kept, so it must be from perf_counter; elsewhere ours replaces it.
    clock = time.perf_counter if sys.platform == "win32" else time.monotonic
    before = clock()
    stamp = getattr(events.Key("a", "a"), "time", -1)
    assert before <= stamp <= clock(), changed("textual.message:Message.time", f"it is not from {clock.__name__}")


async def test_keys_reach_on_event_with_the_stamp_that_the_driver_gave():
    seen = []

    class Listener(App):
        async def on_event(self, event):
            if isinstance(event, events.Key):
                seen.append((event.key, event.time))
            else:
                await super().on_event(event)

    async with Listener().run_test() as pilot:
        for stamp, name in enumerate("ab"):
            key = events.Key(name, name)
            key.time = stamp
            pilot.app.post_message(key)
        await pilot.pause()
    assert seen == [("a", 0), ("b", 1)], changed("textual.app:App.on_event", "keys or their times are altered")


def test_the_kitty_protocol_can_be_turned_off():
    code = "from textual.constants import DISABLE_KITTY_KEY; print(DISABLE_KITTY_KEY)"
    environment = os.environ | {"TEXTUAL_DISABLE_KITTY_KEY": "1"}
    run = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert run.stdout.strip() == "True", changed("textual.constants:DISABLE_KITTY_KEY", "its variable is ignored")
