from math import pi

import locule
import pytest
from locule import Product
from pytest import approx


@pytest.fixture
def product():
    product = Product("let size = 8 mm\nblock base { length = 80, width = 50, height = 30 }")
    product.create("hole", "bore", on="base.top", x=40, y=25, diameter="size", depth=20)
    return product


def test_a_change_is_carried_or_refused(product):
    outcome = product.set("size", 10)
    assert outcome.values == {"size": (8, 10), "bore.diameter": (8, 10)} and outcome.reshaped == ("bore",)
    assert product.cells().volume == approx(120000 - 500 * pi) == product.to_model().material.volume
    with pytest.raises(locule.RefusedError) as caught:
        product.set("bore.depth", 40)
    assert caught.value.violations[0].cause == "transmutation"
    product.add("rule fine when hole(?h) then { let ?h.wall.roughness = 1.6 um, fact fine(?h) }")
    assert product.facts("fine") == [(locule.Name("bore"),)] and "fine(bore) fired" in repr(
        product.explain("bore.wall.roughness")
    )
    with pytest.raises(locule.InvalidError, match="follows a product"):
        product.model.remove("bore")


def test_text_stays_text(product):
    text = 'a "b" \\ \n}, let x = 1 # é'
    product.create("need", "one", text=locule.quote(text))
    assert product.feature("one").fields["text"] == text
    with pytest.raises(locule.InvalidError):
        product.create("need", "two\nlet x = 1")


def test_a_transaction_may_pass_through_an_invalid_product(product):
    old = product.copy()
    with product.transaction() as draft:
        draft.set("bore.depth", 40)
        assert draft.product.violations and product["bore.depth"] == 20
        draft.set("base.height", 60)
    assert draft.outcome.reshaped == ("base", "bore") and not product.check()
    assert old.compare(product).lost["design"].volume == 0 < old.compare(product).gained["design"].volume


def test_a_database_keeps_changes_and_versions(root, tmp_path):
    database = locule.Database(tmp_path / "spindle.db", Product.read(root / "examples/spindle.locule"), author="design")
    two, other = database.baseline("spindle"), locule.Database(tmp_path / "spindle.db")
    with database.transaction("stiffer") as draft:
        draft.set("stack.count", 3)
    with pytest.raises(locule.StaleError):
        other.set("travel", 50)
    assert other.refresh() and other.history()[-1].message == "stiffer"
    assert other.select(two).values["stack.count"] == (3, 2) and str(two) == "main.main.1.0"
    draft = locule.Draft(other.product())
    draft.set("travel", 50)
    assert other.accept(other.publish(draft)).values["travel"] == (25, 50)


def test_recognition_finds_and_edits_features(model):
    found = locule.recognize(model)
    (hole,) = found.features
    assert (hole.kind, hole.parameters["diameter"], found.removal.volume) == (
        "through_hole",
        approx(10),
        approx(750 * pi),
    )
    found.resize(hole.name, "diameter", 20)
    assert found.model.material.volume == approx(120000 - 3000 * pi)
    graph = locule.face_graph(model, samples=4)
    assert graph.nodes["samples"].shape == (7, 4, 4, 7) and graph.edge_index.shape == (2, 14)
    part = locule.generate(3, classes=["blind_hole"], features=2)
    labels = locule.recognize(locule.StepFile.parse(part.step)).labels
    assert labels == {face: kind for face, kind in part.faces.items() if kind != "stock"}


def test_a_plan_follows_its_product(product, model):
    plan = locule.plan(product, material="steel")
    assert plan.workpiece(0).volume == approx(84 * 54 * 34) and "drilling" in [one.method for one in plan.operations]
    assert plan.set("size", 10).changed and plan.product()["size"] == 10 and product["size"] == 8
    with pytest.raises(locule.PlanningError) as caught:
        plan.update({"size": 1, "bore.wall.roughness": "2.5 um"})
    assert caught.value.rules and plan._repr_html_().startswith("<iframe")
    assert len(locule.plan(model, roughness={"hole.wall": 1.6}).operations) > len(locule.plan(model).operations)


def test_assemblies_and_impact(root):
    gearbox = Product.read(root / "examples/gearbox.locule")
    with pytest.raises(locule.UnboundError):
        gearbox["reduction.value"]
    gearbox.update(dict(zip(gearbox.unbound, (27, 108, 54), strict=True)))
    assert (
        gearbox["reduction.value"] == 3 and locule.assembly(gearbox, within="gearbox").declared_mobility.freedoms == 1
    )
    ((against, lump),) = locule.replacement(gearbox, "sun", "other_sun").rework
    assert against == ("housing", "sun_drive") and lump.volume > 270 * pi
    joint = locule.assembly(root / "tests/data/pinned-plate.step").joints[0]
    assert joint.contact.area == approx(joint.area) and joint.area > 0
    graph = locule.ProductGraph(Product.read(root / "examples/milling_fixture.locule"))
    assert len(graph.impact("clamp_force").parts) == 8 and graph.nodes["knob"]["state"] == "proposed_artifact"
