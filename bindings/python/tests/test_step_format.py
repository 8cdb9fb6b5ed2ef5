"""STEP files that are packed, that refer to others, or that are read only in part."""

import pickle
import shutil
from pathlib import Path

import locule
import pytest

FORMAT = Path(__file__).parents[3] / "tests/data/format"


def test_a_pickle_holds_the_files_that_its_file_refers_to(tmp_path: Path) -> None:
    folder = shutil.copytree(FORMAT, tmp_path / "parts")
    stored = pickle.dumps(locule.Model.read(folder / "external_reference.step"))
    shutil.rmtree(folder)
    assert pickle.loads(stored).material.volume == pytest.approx(2000)


def test_one_bad_solid_is_skipped_on_request(tmp_path: Path) -> None:
    path = tmp_path / "open.step"
    path.write_text((FORMAT / "items_swapped.step").read_text().replace("(#228,#256,", "(#256,"))
    with pytest.raises(locule.FormatError, match="the shell is open"):
        locule.StepFile(path)
    file = pickle.loads(pickle.dumps(locule.StepFile(path, keep_going=True)))
    assert file.volume == pytest.approx(1000)
    assert [(one.path, one.entity) for one in file.skipped] == [("child", 322)]
    with pytest.warns(locule.SkippedWarning, match="#322 MANIFOLD_SOLID_BREP"):
        locule.Shape.read(path, keep_going=True)


def test_sheets_are_features_and_survive_a_pickle() -> None:
    text = (FORMAT / "items_swapped.step").read_text()
    solid = "MANIFOLD_SOLID_BREP('',#321)"
    assert solid in text
    text = text.replace(solid, "SHELL_BASED_SURFACE_MODEL('',(#321))").replace("(#228,#256,", "(#256,")
    assert len(locule.StepFile.parse(text).skipped) == 1
    file = pickle.loads(pickle.dumps(locule.StepFile.parse(text, surfaces=True)))
    assert (file.volume, file.sheet_area, file.skipped) == (pytest.approx(1000), pytest.approx(500), ())
    assert len(file.sheets()) == 1
