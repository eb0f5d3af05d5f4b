import pickle

import pytest

from hubctl.core.errors import InputError
from hubctl.core.user_code import UserFunction


def written(folder, source, reference="mine.py:double"):
    (folder / "mine.py").write_bytes(source.encode())
    return UserFunction.read(reference, folder)


def test_a_function_runs_as_it_was_read_without_its_file(tmp_path):
    sent = pickle.dumps(written(tmp_path, "def double(x):\n    return 2 * x\n"))
    (tmp_path / "mine.py").unlink()
    assert pickle.loads(sent).load()(4) == 8


def test_the_digest_follows_the_content_and_not_the_line_ends(tmp_path):
    digest = written(tmp_path, "x = 1\n").digest
    assert written(tmp_path, "x = 1\r\n").digest == digest
    assert written(tmp_path, "x = 2\n").digest != digest


def test_a_file_imports_its_neighbours(tmp_path):
    (tmp_path / "neighbour_of_mine.py").write_text("FACTOR = 2\n")
    source = "from neighbour_of_mine import FACTOR\ndef double(x):\n    return FACTOR * x\n"
    assert written(tmp_path, source).load()(3) == 6


@pytest.mark.parametrize(
    ("source", "reference", "message"),
    [
        ("", "mine.py", "expected a file and its function"),
        ("", "other.py:double", "cannot read .*other.py"),
        ("x = 1\ndef double(:\n", "mine.py:double", "mine.py, line 2"),
        ("double = 2\n", "mine.py:double", "has no function 'double'"),
    ],
)
def test_a_wrong_reference_is_explained(tmp_path, source, reference, message):
    with pytest.raises(InputError, match=message):
        written(tmp_path, source, reference).load()
