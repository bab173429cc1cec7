import pytest

from engine.common.errors import InputError
from engine.project.catalogue import find_type
from engine.project.presets import delete_preset, presets, save_preset, shipped_presets, user_presets

OWN = shipped_presets()["240/630 spherical roller"] | {"clearance_mm": 0.25}


@pytest.fixture(autouse=True)
def presets_file(tmp_path, monkeypatch):
    monkeypatch.setenv("LOADZONE_HOME", str(tmp_path / "home"))
    return tmp_path / "home" / "presets.toml"


@pytest.mark.parametrize("name", list(shipped_presets()))
def test_a_shipped_presets_inside_earns_its_catalogue_ratings(name):
    values = presets()[name]
    model = find_type("bearings", values["type"]).load().model_validate(values).model()

    assert model.geometric_static_rating == pytest.approx(model.static_rating, rel=0.08)
    assert 1.0 <= model.dynamic_rating / model.geometric_dynamic_rating < 1.2  # makers rate above the formula


def test_own_presets_are_kept_replaced_and_deleted(presets_file):
    name = 'Ø 630 "tight", v1.2'
    save_preset(name, OWN)
    save_preset("other", OWN)
    save_preset(name, OWN | {"clearance_mm": 0.1})

    assert presets()[name] == OWN | {"clearance_mm": 0.1}
    assert "format = 1" in presets_file.read_text(encoding="utf-8")
    delete_preset(name)
    assert user_presets() == {"other": OWN}


def test_bad_names_and_bad_bearings_are_refused():
    with pytest.raises(InputError, match="comes with Loadzone"):
        save_preset("240/630 spherical roller", OWN)
    with pytest.raises(InputError, match="needs a name"):
        save_preset(" ", OWN)
    with pytest.raises(InputError, match="do not fit"):
        save_preset("crowded", OWN | {"rollers_per_row": 60})
    with pytest.raises(InputError, match="no preset"):
        delete_preset("240/630 spherical roller")
    assert user_presets() == {}


@pytest.mark.parametrize("text", ["format = 99\n", "format = 1\n[bearings.half"])
def test_a_newer_or_damaged_file_is_named_and_never_overwritten(presets_file, text):
    presets_file.parent.mkdir()
    presets_file.write_text(text)

    with pytest.raises(InputError, match=r"presets\.toml"):
        save_preset("mine", OWN)
    assert presets_file.read_text() == text
