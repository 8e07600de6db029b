"""The program of a worker process. It reads pickles, and answers each with a line of JSON."""

import json
import os
import pickle
import signal
import sys
import time
from collections.abc import Mapping
from queue import SimpleQueue
from threading import Thread
from types import SimpleNamespace
from typing import Any, BinaryIO

from stabrad._batch.requests import reason_for
from stabrad._batch.results import ERROR, VERSION, Row
from stabrad._hooks.registry import find_hooks, register, release_of
from stabrad._model.errors import PluginError, StabradError

MARK = b"stabrad-reply "
"""Sets a reply apart from whatever was printed while Python started."""


def main() -> None:
    """Take the settings, then answer one instance after another for as long as the parent lives."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # A plugin that prints or reads must not get at the two pipes.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    inbox: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    try:
        arguments = _unpack(inbox.get())
    except Exception as error:
        _reply(replies, {"refusal": reason_for(error)})
        return
    _reply(replies, {})
    while True:
        _reply(replies, _answer(inbox.get(), arguments))


def _listen(requests: BinaryIO, inbox: SimpleQueue[bytes]) -> None:
    # However the parent ends, its pipe closes. This thread sees that in the middle of a search.
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _reply(replies: BinaryIO, reply: Mapping[str, Any]) -> None:
    line = MARK + json.dumps(reply).encode() + b"\n"
    try:
        sys.stdout.flush()
        replies.write(line)
        replies.flush()
    except OSError:
        os._exit(0)


def _unpack(parcel: bytes) -> dict[str, Any]:
    version, releases, registered, arguments = pickle.loads(parcel)
    if version != VERSION:
        raise StabradError(f"it has stabrad {VERSION}, not {version}")
    for name, release in releases.items():
        find_hooks(name)
        if release_of(name) != release:
            raise StabradError(f"it has {release_of(name)}, not {release}")
    for name, hooks in registered.items():
        try:
            register(name, SimpleNamespace(**pickle.loads(hooks)))
        except Exception as error:
            reason = f"it cannot load the plugin {name}: {reason_for(error)}"
            raise PluginError(reason) from None
    return dict(pickle.loads(arguments))


def _answer(job: bytes, arguments: Mapping[str, Any]) -> dict[str, Any]:
    start = time.monotonic()
    try:
        instance, problem, question = pickle.loads(job)
        fields: Row = question.answer(instance, problem, arguments)
    except Exception as error:
        return {"status": ERROR, "reason": reason_for(error)}
    return fields | {"seconds": round(time.monotonic() - start, 3)}
