import json

import pytest
from maps import collection
from typer.testing import CliRunner

import leptofit
from leptofit import LeptofitError
from leptofit.cli.app import app
from leptofit.results.areas import read_areas
from leptofit.tables.boundaries.matching import best_matching
from leptofit.tables.boundaries.reading import read_layers
from leptofit.workspace import history

CASES = "region,year,cases,population\nSemarang,2023,4,900000\nSolo,2023,5,500000\n"


@pytest.fixture
def add(tmp_path, write, monkeypatch):
    monkeypatch.chdir(leptofit.init(tmp_path / "study"))
    (tmp_path / "study" / "params.yaml").write_text("datasets:\n  java: {models: [sir]}\n", "utf-8")

    def add(names=None, cases=None, **more):
        if cases:
            more |= {"cases": write(cases)}
        return leptofit.add("java", boundaries=names and write(collection(names), "m.json"), **more)

    return add


def regions_of(added, regions):
    return best_matching(read_layers(added.path_of("boundaries")), regions).regions


def test_boundaries_alone_change_only_the_areas(add, write, tmp_path):
    folder, stage = add(cases=CASES).folder, tmp_path / "study/results/java/validate"
    leptofit.run("java", until="validate")
    before = json.loads((stage / "provenance.json").read_bytes())
    file = write(collection(["Semarang", "Surakarta"]), "m.json")
    said = CliRunner().invoke(app, ["add", "java", "--boundaries", str(file)]).output
    for part in ("1 of 2, matched by 'name'", "no area for 'Solo'", "a region: 'Surakarta'"):
        assert part in said
    with pytest.raises(LeptofitError, match="already has boundaries"):
        add(["Semarang"])
    stored = folder / "boundaries.geojson"
    leptofit.add("java", boundaries=stored, replace=True, rename={"Surakarta": "Solo"})
    leptofit.run("java", until="validate")
    assert [(x.name, x.region) for x in read_areas(stage)][1] == ("Surakarta", "Solo")
    after = json.loads((stage / "provenance.json").read_bytes())
    assert after["files"].pop("areas.json")
    assert after == before


def test_history_keeps_them_and_a_failure_changes_nothing(add):
    folder = add(["Semarang", "Solo"], CASES).folder
    first = history.contents(folder)
    with pytest.raises(LeptofitError, match=r"it has 'Acre', and the dataset 'Semarang', 'Solo'"):
        add(["Acre"], CASES.replace("2023", "2024"), append=True)
    assert history.contents(folder) == first
    saved = add(["Solo"], append=True).saved
    assert history.contents(folder)["boundaries.geojson"] != first["boundaries.geojson"]
    add(restore=saved)
    assert history.contents(folder) == first


def test_a_rename_of_the_table_does_not_move_an_area(add):
    renames = {"Semarang": "Kota Semarang", "Surakarta": "Solo"}
    added = add(["Semarang", "Kota Semarang", "Surakarta"], CASES, rename=renames)
    assert regions_of(added, [*renames.values()]) == ["", "Kota Semarang", "Solo"]


def test_namesakes_are_shown_and_chosen_by_number(add):
    areas = [{"name": "Semarang", "code": code} for code in ("3322", "3374")] + ["Solo"]
    assert "'#1 (3322)', '#2 (3374)'" in add(areas, CASES).warnings[-1].message
    with pytest.raises(LeptofitError, match="several areas called"):
        add(areas, replace=True, rename="Semarang=Semarang")
    added = add(areas, replace=True, rename="#2=Semarang")
    assert regions_of(added, ["Semarang", "Solo"]) == ["", "Semarang", "Solo"]


def test_real_files_are_matched(outside):
    java = read_layers(outside / "central-java-regencies.geojson")
    found = best_matching(java, ["Kota Semarang", "Semarang", "3321"])
    pairs = dict(zip(found.regions, found.names, strict=True))
    assert (pairs["Semarang"], pairs["3321"]) == ("Kabupaten Semarang", "Kabupaten Demak")
    found = best_matching(read_layers(outside / "brazil-states.topo.json"), ["GO", "SP"])
    assert [*zip(found.names, found.regions, strict=True)][:2] == [
        ("Goiás", "GO"),
        ("São Paulo", "SP"),
    ]
