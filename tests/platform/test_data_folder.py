import pytest

from sylvian import InputError
from sylvian_platform import broker
from sylvian_platform.data_folder import prepare


def test_the_secret_key_is_private_and_made_once(data_folder):
    prepare()
    key = data_folder / "secret-key"
    first = key.read_text()
    prepare()
    assert key.read_text() == first and len(first) > 50
    assert key.stat().st_mode & 0o777 == 0o600


def test_a_file_in_its_place_is_named(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / "file"))
    with pytest.raises(InputError, match="Check SYLVIAN_DATA_DIR"):
        prepare()


def test_a_newer_format_is_refused(data_folder):
    (data_folder / "format-version").write_text("2")
    with pytest.raises(InputError, match="has format 2"):
        prepare()


@pytest.mark.parametrize("name", ["deep/" * 30, "with space", "données", "a?b#c"])
def test_the_socket_path_always_fits(tmp_path, monkeypatch, name):
    monkeypatch.setenv("SYLVIAN_DATA_DIR", str(tmp_path / name))
    socket = broker.embedded_socket()
    assert len(bytes(socket)) < 104 and name not in str(socket)
