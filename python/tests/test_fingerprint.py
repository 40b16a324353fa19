import os
from functools import partial

from support import python
from tbs._fingerprint import fingerprint


def of(source):
    return fingerprint(eval(source, {"partial": partial}))


def test_a_functions_own_code_and_numbers_count():
    sources = [
        "lambda i: 1 + i",
        "lambda i: 2 + i",
        "lambda i: 1 - i",
        "lambda i: min(i)",
        "lambda i: max(i)",
        "lambda i, rate=0.5: rate",
        "lambda i, rate=0.7: rate",
        "partial(max, rate=0.5)",
        "partial(max, rate=0.7)",
    ]
    assert len(set(map(of, sources))) == len(sources)
    assert of("\n\nlambda i: 1 + i  # A comment.") == of(sources[0])


def test_no_text_enters_it():
    source = "partial(lambda i, token: 'KEY', token='KEY')"
    assert of(source) == of(source.replace("KEY", "other")) and of(source).startswith("python:")


def test_it_is_the_same_in_another_process():
    code = (
        "import tbs._fingerprint as f; print(f.fingerprint(lambda i, o=object(): i in {'a', 'b'}))"
    )
    assert len({python(code, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12"}) == 1
