#!/usr/bin/env python3
"""A client in the standard library alone: client.py [PATH_TO_SCHREIER]"""

import json
import subprocess
import sys
from typing import Any

binary = sys.argv[1] if len(sys.argv) > 1 else "schreier"
daemon = subprocess.Popen(
    [binary, "serve", "--stdio"],
    stdin=subprocess.PIPE,
    stdout=subprocess.PIPE,
    text=True,
)


def call(method: str, **params: object) -> Any:
    assert daemon.stdin and daemon.stdout
    request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
    print(json.dumps(request), file=daemon.stdin, flush=True)
    reply = json.loads(daemon.stdout.readline())
    if "error" in reply:
        raise RuntimeError(reply["error"]["message"])
    return reply["result"]


with daemon:
    # The Mathieu group M11. A permutation is a list of images from 1, or cycles.
    generators = [[2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 1], "(3,7,11,8)(4,10,5,6)"]
    m11 = call("group.create", generators=generators)["handle"]
    answer = call("group.order", handle=m11)
    print("order:", answer["order"], "proven:", answer["proven"])
    print("primitive:", call("group.is_primitive", handle=m11)["primitive"])
    print(
        "has (1,2):", call("group.contains", handle=m11, permutation="(1,2)")["member"]
    )
    call("group.release", handle=m11)
