import pytest

from usv_depso_planner.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "square.csv").write_text("name,x,y\nA,0,0\n$\\b$,100,100\n湖,100,0\nD,0,100\n")

    def run(*words, status=0):
        code = main(list(map(str, words)))
        out, err = capsys.readouterr()
        assert code == status, err
        return out, err

    return run
