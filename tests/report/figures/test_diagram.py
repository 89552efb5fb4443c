from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from leptofit.model import describe, load_model
from leptofit.report.figures.diagram import flow_diagram
from leptofit.workspace.paths import BUNDLED


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("models/*.yaml")), ids=lambda path: path.stem)
def test_every_compartment_and_route_is_labelled_and_nothing_overlaps(path):
    model = load_model(path)
    figure = flow_diagram(describe(model))
    renderer, texts = FigureCanvasAgg(figure).get_renderer(), figure.axes[0].texts
    routes = {(flow.source, flow.target) for flow in model.flows.values()}
    assert len(texts) == 1 + 2 * len(model.compartments) + len(routes)
    boxes = [text.get_window_extent(renderer) for text in texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert all(figure.bbox.count_contains(box.corners()) == 4 for box in boxes)
