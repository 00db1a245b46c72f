"""Results in the caller's own terms."""

import copy
import pickle
from fractions import Fraction

import networkx
import pandas
import pytest

import matrob


def network(kind):
    graph = kind()
    edges = [((0, 0), "<b>", 1), ("<b>", 2, 0.5), (2, (0, 0), 4), (2, 3, 1), (3, "<b>", 2.25), (3, (0, 0), 7)]
    graph.add_weighted_edges_from(edges + [(2, 3, 1)] * graph.is_multigraph(), weight="km")
    return graph


def tree_weight(graph, weight="km"):
    edges = networkx.minimum_spanning_edges(networkx.MultiGraph(graph), weight=weight, keys=False)
    return sum(Fraction(str(data[weight])) for *_, data in edges)


@pytest.mark.parametrize("kind", [networkx.Graph, networkx.MultiGraph, networkx.DiGraph])
@pytest.mark.parametrize(("model", "budget"), [("continuous", "22/3"), ("discrete", 2)])
def test_a_result_applies_to_a_copy(kind, model, budget):
    graph = network(kind)
    before = copy.deepcopy(graph)
    result = pickle.loads(pickle.dumps(matrob.solve(matrob.from_networkx(graph, "km"), budget=budget, model=model)))
    assert result.change > 0
    assert all(edge in graph.edges for edge in (*result.shifts, *result.removed))
    assert tree_weight(result.apply(graph)) == result.final_weight
    assert networkx.utils.graphs_equal(graph, before)


@pytest.mark.parametrize("kind", [networkx.DiGraph, networkx.MultiDiGraph])
@pytest.mark.parametrize(("model", "budget"), [("continuous", 5), ("discrete", 2)])
def test_an_attack_on_an_edge_hits_both_its_arcs(kind, model, budget):
    graph = network(networkx.MultiGraph if kind().is_multigraph() else networkx.Graph).to_directed()
    result = matrob.solve(matrob.from_networkx(graph, "km"), budget=budget, model=model)
    assert result.change > 0
    assert tree_weight(result.apply(graph)) == result.final_weight


def test_weights_that_were_no_attribute_are_all_written():
    graph = networkx.cycle_graph(4)
    graph.add_edge(3, 4)
    result = matrob.solve(matrob.from_networkx(graph, weight=2), budget=1)
    assert tree_weight(result.apply(graph), "weight") == result.final_weight == 9


def test_another_graph_is_refused():
    result = matrob.solve(matrob.from_networkx(network(networkx.Graph), "km"), budget=3)
    with pytest.raises(matrob.InputError, match="no edge"):
        result.apply(networkx.path_graph(2))


@pytest.mark.parametrize(("model", "column"), [("continuous", "final_weight"), ("discrete", "weight")])
def test_a_result_joins_the_callers_frame(model, column):
    frame = networkx.to_pandas_edgelist(network(networkx.Graph)).set_axis(list("uvwxyz"))
    result = matrob.solve(matrob.from_dataframe(frame), budget=2, model=model)
    table = result.to_dataframe()
    assert table.index.equals(frame.index)
    pandas.testing.assert_series_equal(table["weight"], frame["km"], check_names=False)
    assert list(table["source"]) == list(frame["source"])
    assert table.loc[table["in_base_before"], "weight"].sum() == result.original_weight
    assert table.loc[table["in_base_after"], column].sum() == pytest.approx(float(result.final_weight))


def test_names_stay_text_in_a_notebook():
    result = matrob.solve(matrob.from_networkx(network(networkx.Graph), "km"), budget=9)
    html = result._repr_html_()
    assert "&lt;b&gt;" in html
    assert result.summary() in html
