"""The public face of the bridge."""

import math
import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from m2bridge.budget import checked_timeout
from m2bridge.errors import InputError, Macaulay2Error, TimeLimitError, quoted
from m2bridge.macaulay2.conversation import Conversation, Reply
from m2bridge.macaulay2.locate import locate
from m2bridge.macaulay2.process import EndedError
from m2bridge.macaulay2.templates import literal

_GONE = "all variables are gone, and the next call starts a new Macaulay2"
_STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*+"|///.*?///)|--[^\n]*|-\*.*?\*-', re.DOTALL)
_STRAY_JUMP = re.compile(r"^currentString:\S* error: unhandled \w+ command$", re.MULTILINE)
_DEBUGGER_OR_DRIVER = re.compile(
    r"^\S* -*entering debugger(?s:.*)|^(?:currentString|stdio):\S* --back ?trace.*\n?", re.MULTILINE
)


class Macaulay2:
    """A Macaulay2 process that returns values, raises its errors and always comes back.

    `program` is a path or `docker:IMAGE`. `timeout` is the default for each call, in seconds.
    Threads may share one object: their calls take turns.
    """

    def __init__(
        self, program: str | os.PathLike[str] | None = None, *, timeout: float | None = None
    ) -> None:
        self.installation = locate(program)
        self._timeout = checked_timeout(timeout)
        self._lock = threading.Lock()
        self._closed = False
        self._conversation: Conversation | None = None
        self._version = ""

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Macaulay2({str(self.installation)!r})"

    @property
    def version(self) -> str:
        if not self._version:
            self.start()
        return self._version

    @property
    def pid(self) -> int | None:
        """The process id of Macaulay2, or of the docker client, while it runs."""
        return self._conversation.process.pid if self._conversation else None

    @property
    def container(self) -> str | None:
        """The name of the container, while one runs."""
        return self._conversation.process.container if self._conversation else None

    def start(self, timeout: float | None = None) -> None:
        """Start Macaulay2 now and not at the first call."""
        deadline = time.monotonic() + checked_timeout(timeout)
        with self._turn(deadline):
            self._started(deadline)

    def eval(self, code: str, timeout: float | None = None) -> str:
        """Run code. Returns what it printed, then its last value unless `;` ends the code."""
        bare = _STRING_OR_COMMENT.sub(lambda match: '""' if match[1] else " ", _checked(code))
        reply = self._ask("run" if bare.rstrip().endswith(";") else "show", literal(code), timeout)
        return (reply.output + reply.errors).removesuffix("\n")

    def get(self, code: str, timeout: float | None = None) -> Any:
        """Run code. Returns its last value as a Python value."""
        from m2bridge.macaulay2.decode import decode

        return decode(self._ask("get", literal(_checked(code)), timeout).value)

    def put(self, name: str, value: Any, timeout: float | None = None) -> None:
        """Assign a Python value to a variable. The value travels as data and is never run."""
        from m2bridge.macaulay2.encode import encode

        if not isinstance(name, str) or not re.fullmatch(r"[^\W\d_](?:[^\W_]|')*", name):
            raise InputError(f"{quoted(name)} is not a Macaulay2 name: use letters, then digits")
        self._ask("put", literal([name, encode(value)]), timeout)

    def close(self) -> None:
        """End Macaulay2. A call that another thread has under way raises."""
        self._closed = True
        conversation = self._conversation
        if conversation and self._lock.locked():
            conversation.process.kill()
        with self._lock:
            self._discard()

    @contextmanager
    def _turn(self, deadline: float) -> Iterator[None]:
        wait = max(0.0, deadline - time.monotonic())
        if not self._lock.acquire(timeout=wait if wait < threading.TIMEOUT_MAX else -1):
            raise TimeLimitError("time ran out while another thread was using this Macaulay2")
        try:
            yield
        finally:
            self._lock.release()

    def _started(self, deadline: float) -> Conversation:
        if self._closed:
            raise Macaulay2Error("this Macaulay2 is closed")
        if self._conversation and not self._conversation.process.is_ours:
            self._conversation = None
            raise Macaulay2Error(f"this Macaulay2 belongs to the parent process; {_GONE}")
        if self._conversation is None:
            self._conversation = Conversation(self.installation, deadline)
            self._version = self._conversation.version
        return self._conversation

    def _discard(self) -> None:
        conversation, self._conversation = self._conversation, None
        if conversation:
            conversation.process.stop()

    def _ask(self, action: str, argument: str, timeout: float | None) -> Reply:
        seconds = self._timeout if timeout is None else checked_timeout(timeout)
        deadline = time.monotonic() + seconds if seconds < math.inf else math.inf
        with self._turn(deadline):
            conversation = self._started(deadline)
            try:
                reply = conversation.ask(action, argument, deadline)
            except EndedError as ending:
                self._discard()
                message = f"Macaulay2 {ending}; {_GONE}\n{conversation.last_words()}"
                raise Macaulay2Error(message.strip(), conversation.printed()) from None
            except TimeLimitError:
                outcome = self._recover(conversation)
                raise TimeLimitError(f"no answer within {seconds:g} s: {outcome}") from None
            except BaseException as interrupt:
                interrupt.add_note(self._recover(conversation))
                raise
        if not reply.succeeded or _STRAY_JUMP.search(reply.errors):
            message = _DEBUGGER_OR_DRIVER.sub("", reply.errors).strip()
            raise Macaulay2Error(message or "Macaulay2 stopped without a message", reply.output)
        return reply

    def _recover(self, conversation: Conversation) -> str:
        ready = False
        try:
            ready = conversation.interrupt()
        finally:
            if not ready:
                self._discard()
        if ready:
            return "Macaulay2 was interrupted, and its variables survive"
        return f"Macaulay2 ignored the interrupt and was killed; {_GONE}"


def _checked(code: str) -> str:
    if not isinstance(code, str):
        raise InputError(f"Macaulay2 code must be a string, not {quoted(code)}")
    return code
