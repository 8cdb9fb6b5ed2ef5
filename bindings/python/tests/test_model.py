import errno
import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from math import pi

import locule
import numpy as np
import pytest
from locule import Feature, Model, Shape
from pytest import approx

PLUG = pi * 25 * 30


def test_booleans_are_selections(model):
    block, hole = model["block"], model["hole"]
    model.insert(Feature.neutral("half", Shape.cuboid(40, 50, 30)))
    with pytest.raises(locule.StaleError):
        (block & hole).volume  # noqa: B018
    assert (model["block"] & model["hole"] - model["half"]).volume == approx(PLUG / 2)
    assert (model["hole"] ^ model["half"]).volume == approx(60000)
    assert model.solids.not_owned_by("hole") == model.material == model.solids.material()
    assert model.solids.owned_exactly_by("block").volume == approx(60000 - PLUG / 2)
    assert model.meeting(("block", "top"), ("hole", "wall")).length == approx(10 * pi)
    assert repr(model.material) == "<Selection: 2 solids>" and list(model) == ["block", "hole", "half"]
    with pytest.raises(locule.InvalidError, match="different models"):
        model.solids | model.copy().solids


@pytest.mark.parametrize(
    ("shape", "measure"),
    [
        (Shape.cone(3, 0, 4), 12 * pi),
        (Shape.sphere(3), 36 * pi),
        (Shape.torus(5, 1), 10 * pi**2),
        (Shape.extrude(np.array([[0, 0], [8, 0], [8, 8], [0, 8]]), 2, holes=[locule.circle(1, 4, 4)]), 128 - 2 * pi),
        (Shape.revolve([(1, 0), (2, 0), (2, 1), (1, 1)], angle=180), 1.5 * pi),
        (Shape.polyhedron(np.vstack([np.zeros(3), np.eye(3)]), [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]), 1 / 6),
        (Shape.sheet(locule.circle(2)), 4 * pi),
        (Shape.wall([(0, 0), (3, 4)], 2), 10),
        (Shape.wire([(0, 0, 0), (3, 4, 0)]), 5),
        (Shape.point(), 0),
    ],
)
def test_each_shape_has_its_measure_and_comes_back(shape, measure):
    model = Model([Feature.neutral("one", shape, at=np.array([1.0, 2, 3]), z=[0, 1, 1], x=(1, 0, 0))])
    assert model.cells[-1].measure == approx(measure)
    assert model.feature("one").shape == shape


def test_a_transaction_is_one_step_or_none(model):
    before = model.cells
    with pytest.raises(ZeroDivisionError), model.transaction():
        model.remove("hole")
        assert len(model) == 1 / 0
    assert model.cells == before
    with model.transaction():
        change = model.replace(model.feature("hole")._replace(at=(80, 25, 0)))
        model.reorder("hole", before="block")
    assert model.select(change.created) and model.material.volume == approx(120000)
    assert model.undo() and model.cells == before and model.redo() and not model.defects()


def test_errors_have_their_classes(model, tmp_path):
    with pytest.raises(ValueError, match="ball.*radius"):
        model.insert(Feature.add("ball", Shape.sphere(-1)))
    with pytest.raises(locule.InvalidError, match="ball.*origin"):
        model.insert(Feature.add("ball", Shape.sphere(1), at=(1, 2)))
    with pytest.raises(TypeError):
        model.insert(Feature.add("ball", 3))
    with pytest.raises(KeyError, match="it has front"):
        model.face("block", "lid")
    with pytest.raises(FileNotFoundError) as caught:
        Model.read(tmp_path / "absent.json")
    assert caught.value.errno == errno.ENOENT and "ball" not in model
    (tmp_path / "cut.step").write_text("ISO-10303-21;\nHEADER;")
    with pytest.raises(locule.FormatError, match=r"cut\.step: line"):
        Model.read(tmp_path / "cut.step")


def test_arrays_agree_with_single_cells(model):
    table, cells = model.table(), list(model.cells)
    for place, cell in enumerate(cells):
        assert list(table.ids[table.boundaries[place]]) == list(cell.boundary().ids)
        assert [table.features[owner] for owner in table.owners[place]] == cell.owners
        assert (table.dims[place], table.measures[place], table.material[place]) == (
            cell.dim,
            cell.measure,
            cell.is_material,
        )
        assert model.cell_at(cell.point) == cell
    assert table.owners.to_scipy().sum() == table.owners.edge_index.shape[1] == sum(len(one.owners) for one in cells)
    assert model.cells.pick(table.dims == 3) == model.solids and len(model.faces.table().boundaries.indices) == 0
    assert model.material.mass().centroid == approx([40, 25, 15]) and model.material.bounds[1] == approx([80, 50, 30])


def test_a_mesh_faces_outwards_and_graphs_go_to_networkx(model):
    mesh = model.material.mesh(chord=0.001)
    assert np.linalg.det(mesh.points[mesh.triangles]).sum() / 6 == approx(120000 - PLUG, rel=1e-4)
    assert model.select(mesh.faces) == model.material.boundary()
    assert list(model.solids.graph().to_networkx().edges(data="area")) == [(0, 1, approx(300 * pi))]
    graph = model.interaction_graph().both_ways()
    assert graph.edge_index.tolist() == [[0, 1], [1, 0]] and list(graph.links["relation"]) == ["overlap"] * 2
    assert model.interactions("hole") == [model.interaction("block", "hole")] and model.interactions()[0].inside == (
        "hole",
    )
    assert len(Model().solids.graph().to_networkx()) == 0


def test_files_go_out_and_come_back(model, tmp_path, root):
    model.write(tmp_path / "scene.json")
    model.material.write(tmp_path / "part.STEP")
    for name in ("scene.json", "part.STEP"):
        assert Model.read(tmp_path / name).material.volume == approx(120000 - PLUG)
    read = Model.read(root / "tests/data/pinned-plate.step")
    read.write(tmp_path / "assembly.json")
    assert Model.read(tmp_path / "assembly.json").material.volume == approx(read.material.volume)
    file = locule.StepFile(root / "tests/data/pinned-plate.step")
    assert Model(file.solids()).material.volume == approx(read.material.volume)


def test_a_name_stays_text_in_a_notebook():
    page = Model([Feature.add('"><script>alert(1)</script>', Shape.sphere(1))])._repr_html_()
    assert page.count("<") == 2 and page.count('"') == 6 and Model()._repr_html_() is None


def balls(count):
    places = np.random.default_rng(1).uniform(0, 2.2 * count ** (1 / 3), (count, 3))
    return [Feature.add(f"ball {k}", Shape.sphere(1.6), at=place) for k, place in enumerate(places)]


@pytest.fixture
def keyboard():
    """A process that a shell starts in the background ignores Ctrl-C unless it sets a handler."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_a_long_edit_lets_other_threads_run_and_stops_on_ctrl_c(model, keyboard):
    features, before = balls(20000), model.cells

    def interrupt():
        time.sleep(0.4)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        model.extend(features)
    assert model.cells == before and model.remove("hole").deleted.size


def volume(count):
    return Model(balls(count)).material.volume


def test_threads_share_a_model_and_a_forked_child_works(model):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda ball: (model.insert(ball), model.table()), balls(12)))
    assert len(model) == 14 and not model.defects()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(volume, (30,)).get(60) == approx(volume(30))


@pytest.mark.parametrize("package", ["build123d", "cadquery"])
def test_a_solid_of_another_package_goes_in_and_comes_back(package):
    cad = pytest.importorskip(package)
    box = cad.Box(20, 20, 20) if package == "build123d" else cad.Workplane().box(20, 20, 20)
    material = Model(
        [Feature.add("box", Shape.from_cad(box)), Feature.remove("ball", Shape.sphere(5), at=(0, 0, 10))]
    ).material
    back = material.to_build123d().volume if package == "build123d" else material.to_cadquery().val().Volume()
    assert back == approx(8000 - 250 * pi / 3)


def test_a_spline_side_is_measured_pickled_and_written(tmp_path):
    arch = Shape.extrude([(-3, 0), locule.spline((3, 0), controls=[(0, 18)])], height=2)
    model = Model([Feature.add("arch", arch), Feature.remove("half", Shape.cuboid(9, 19, 2))])
    assert model.material.volume == approx(36)
    assert pickle.loads(pickle.dumps(model)).material.volume == approx(36)
    model.material.write(tmp_path / "half.step")
    assert locule.StepFile(tmp_path / "half.step").surfaces == {"plane": 4, "spline": 1}
    with pytest.raises(locule.InvalidError, match="either"):
        locule.spline((0, 0))


def test_rays_meet_the_first_face(model):
    hits = model.material.cast([(10, 10, 50), (40, 25, 50), (10, 10, 5)], (0, 0, -2))
    assert list(hits.distances) == approx([20, np.inf, 5]) and hits.faces[1] == 0
    sources = [locule.Cell(model, int(hits.faces[ray])).sources for ray in (0, 2)]
    assert sources == [[("block", "top")], [("block", "bottom")]]
    assert model.material.cast((40, 25, 15), (3, 4, 0), chord=1e-3).distances == approx(5, abs=2e-3)
    assert model.material.cast(np.empty((0, 3)), (0, 0, 1)).distances.shape == (0,)
    with pytest.raises(locule.InvalidError, match="ray 1 has no direction"):
        model.material.cast((0, 0, 0), [(1, 0, 0), (0, 0, 0)])
    with pytest.raises(locule.InvalidError, match="three numbers"):
        model.material.cast((0, 0), (1, 0, 0))
