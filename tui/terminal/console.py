"""Windows sends no signal when its console is closed. It calls a handler, and ends the process when that returns."""

import sys
from collections.abc import Callable

CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, CTRL_SHUTDOWN_EVENT = 2, 5, 6
_registered: list[object] = []  # ctypes frees a callback that nothing refers to


def register(handler: Callable[[int], bool]) -> None:
    """Windows calls `handler` on a thread of its own."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        callback = ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.DWORD)(handler)
        _registered.append(callback)
        ctypes.WinDLL("kernel32").SetConsoleCtrlHandler(callback, True)


def on_console_closing(finish: Callable[[], None]) -> None:
    """`finish` has about five seconds."""

    def handle(event: int) -> bool:
        closing = event in (CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, CTRL_SHUTDOWN_EVENT)
        if closing:
            finish()
        return closing  # Ctrl+C and Ctrl+Break go on to Python, which makes signals of them

    register(handle)
