"""A digest of a function's own code and bound arguments.

It proves nothing unchanged, since a function may import or read anything. It only lets `keep=`
notice the plainest edits. No text enters it, because a text may be a key and the digest is stored.
"""

import hashlib
from functools import partial
from types import CodeType, FunctionType, MethodType


def fingerprint(function: object) -> str:
    return "python:" + hashlib.sha256(repr(_outline(function)).encode()).hexdigest()[:16]


def _outline(value: object) -> object:
    if isinstance(value, partial):
        return _outline((value.func, value.args, *value.keywords.values())), list(value.keywords)
    if isinstance(value, MethodType):
        return _outline(value.__func__)
    if isinstance(value, FunctionType):
        defaults = value.__defaults__, *(value.__kwdefaults__ or {}).values()
        return _outline((value.__code__, *defaults))
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _outline(value.co_consts)
    if isinstance(value, tuple):
        return [_outline(item) for item in value]
    if isinstance(value, int):
        return hex(value)
    return float(value) if isinstance(value, float) else type(value).__name__
