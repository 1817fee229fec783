"""The installed module, held to the header and to the command. run.bash runs this."""
import contextlib
import csv
import ctypes
import io
import math
import multiprocessing
import os
import pickle
import re
import subprocess
import unittest
import warnings
from pathlib import Path

import numpy as np

import nvfem
from nvfem import _arguments, _library

ROOT = Path(os.environ["ROOT"])


def run(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


def command(line):
    return run(os.environ["NVFEM"], *line.split())


def largest_value(n):
    return nvfem.solve("test1", n=n).values.max()


class NothingIsForgotten(unittest.TestCase):
    def test_the_structs_are_those_of_the_header(self):
        layout = run("bash", ROOT / "tests/api/layout.sh", ROOT / "src/nvfem.h").splitlines()
        types = {ctypes.c_int: "int", ctypes.c_bool: "bool", ctypes.c_double: "double",
                 ctypes.c_char_p: "text"}
        for name, struct in (("nvfem_options", _library.Options),
                             ("nvfem_level", _library.RawLevel),
                             ("nvfem_warning", _library.RawWarning)):
            ours = [f"{name} {field} {getattr(struct, field).offset} {ctypes.sizeof(kind)} "
                    f"{types.get(kind, 'other')}" for field, kind in struct._fields_]
            self.assertEqual(ours, [line for line in layout if line.startswith(name + " ")])
        self.assertIn(f"enum NVFEM_MAX_CELL_NODES {_library.MAX_CELL_NODES}", layout)

    def test_each_field_of_the_options_is_a_keyword(self):
        fields = {name for name, _ in _library.Options._fields_}
        self.assertEqual(fields - set(_arguments.KEYWORDS), {"form", "verbose_context", "n_yz"})

    def test_each_option_of_the_command_is_a_keyword(self):
        otherwise = {"set", "probe", "csv", "vtu", "strict", "plot", "plot_mesh"}
        text = "".join(command(f"{name} --help") for name in ("solve", "converge", "adapt"))
        options = {name.replace("-", "_") for name in re.findall(r"^  --([\w-]+)", text, re.M)}
        self.assertEqual(options - {"help", "version"}, otherwise | set(_arguments.KEYWORDS))

    def test_the_version(self):
        self.assertEqual(command("--version"), f"nvfem {nvfem.__version__}\n")


class Results(unittest.TestCase):
    def agrees(self, result, line):
        table = command(line + " --csv -")
        result.write_csv(Path("table.csv"))
        self.assertEqual(Path("table.csv").read_text(), table)
        rows = list(csv.DictReader(io.StringIO(table)))
        for name in "dofs", "h", "l2_error", "h2_error", "estimate", "u_norm", "iterations":
            np.testing.assert_allclose(result.column(name),
                                       [float(row[name] or "nan") for row in rows], rtol=1e-6)
        np.testing.assert_allclose(result.orders("l2_error"),
                                   [float(row["l2_eoc"] or "nan") for row in rows], atol=1e-4)

    def test_the_levels_are_those_of_the_command(self):
        self.agrees(nvfem.solve("test2", n=(6, 4), refine=1, method="fem", set={"K": 2.5}),
                    "solve test2 --n 6,4 --refine 1 --method fem --set K=2.5")
        self.agrees(nvfem.converge("test1", degree=np.int64(2), n=2, h2_error=True, rtol=None),
                    "converge test1 --degree 2 --n 2 --h2-error")
        result = nvfem.adapt("singular", degree=2, max_dofs=2e3, theta=0.7)
        self.agrees(result, "adapt singular --degree 2 --max-dofs 2000 --theta 0.7")
        self.assertAlmostEqual(np.linalg.norm(result.estimates), result.levels[-1].estimate)

    def test_the_arrays_hold_the_solution_and_tile_the_domain(self):
        for dim in 1, 2, 3:
            for degree in 1, 2, 3, 4:
                result = nvfem.solve(f"dim = {dim}\nexact = 1 + 2*x", degree=degree, n=2)
                np.testing.assert_allclose(result.values, 1 + 2 * result.nodes[:, 0], atol=1e-9)
                self.assertEqual(result.cells.shape[1], math.comb(dim + degree, dim))
                self.assertEqual(set(result.cells.flat), set(range(len(result.values))))
                corners = result.nodes[result.simplices]
                volumes = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / math.factorial(dim)
                self.assertAlmostEqual(volumes.sum(), 2**dim)
                self.assertTrue(np.isnan(result.estimates).all())

    def test_probes(self):
        result = nvfem.solve("exact = x^2 + 3*x*y", degree=2, n=3)
        self.assertAlmostEqual(result.probe(0.5, 1), 1.75)
        self.assertTrue(math.isnan(result.probe(2, 0)))
        x, y = np.meshgrid(np.linspace(-1, 1, 5), np.linspace(0, 1, 3))
        np.testing.assert_allclose(result.probe(x.T, y.T), (x**2 + 3 * x * y).T, atol=1e-9)
        np.testing.assert_allclose(result.probe([0, 1], 0), [0, 1], atol=1e-9)
        self.assertAlmostEqual(result.probe((0.5, 1)), 1.75)
        np.testing.assert_allclose(result.probe(result.nodes), result.values, atol=1e-9)
        self.assertRaisesRegex(nvfem.BadInput, "2 coordinates", result.probe, 0.5)

    def test_names_paths_and_texts(self):
        for name in "line", "K=1.nvf":
            Path(name).write_text("exact = 7")
            self.assertEqual(nvfem.solve(Path(name), n=1).values[0], 7)
        self.assertEqual(nvfem.solve("K=1.nvf", n=1).values[0], 7)
        self.assertNotEqual(nvfem.solve("line").values[0], 7)
        result = nvfem.solve("g = K", mesh=ROOT / "examples/disc.msh", set={"f": 0, "let K": 3})
        np.testing.assert_allclose(result.values, 3)
        result = nvfem.solve("f = 1", set={"box": (0, 3), "degenerate": True})
        self.assertEqual(result.nodes.max(), 3)
        result.write_vtu("u.vtu")
        self.assertIn('NumberOfCells="512"', Path("u.vtu").read_text())

    def test_other_processes(self):
        expected = largest_value(64)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            self.assertEqual(pool.apply_async(largest_value, [64]).get(120), expected)
        copy = pickle.loads(pickle.dumps(nvfem.solve("test1", n=64)))
        self.assertEqual(copy.values.max(), expected)
        self.assertRaisesRegex(nvfem.Error, "pickled", copy.probe, 0, 0)

    def test_the_trace(self):
        with contextlib.redirect_stderr(io.StringIO()) as trace:
            nvfem.solve("test1", verbose=False)
            self.assertEqual(trace.getvalue(), "")
            nvfem.solve("test1", verbose=True)
        self.assertIn("GMRES", trace.getvalue())


class Faults(unittest.TestCase):
    def test_errors_become_exceptions(self):
        for kind, message, problem, options in [
            (nvfem.BadInput, "no such", "nothing", {}),
            (nvfem.BadInput, "cannot open", "K=5/nothing.nvf", {}),
            (nvfem.BadInput, "problem:2", "f = 1\ng = (", {}),
            (nvfem.BadInput, "null character", "f = 1\0 + x", {}),
            (nvfem.BadInput, "degree must be", "test1", {"degree": 9}),
            (nvfem.BadInput, "whole number", "test1", {"n": 2**32 + 4}),
            (nvfem.BadInput, "whole number", "test1", {"n": 2.5}),
            (nvfem.BadInput, "not be 0", "test1", {"n": (4, 0)}),
            (nvfem.BadInput, "setting 'K=", "test2", {"set": {"K": "1 +"}}),
            (nvfem.NotApplicable, "degree 2", "test1", {"method": "c0ip"}),
            (nvfem.Failed, "steps?", "test1", {"max_steps": 1}),
            (TypeError, "no option 'degre'", "test1", {"degre": 2}),
            (TypeError, "must be a number", "test1", {"degree": "2"}),
            (TypeError, "True or False", "test1", {"estimate": "no"}),
            (TypeError, "mapping", "test2", {"set": "K=5"}),
            (TypeError, "use converge", "test1", {"levels": 3}),
            (TypeError, "string or a path", None, {}),
        ]:
            with self.subTest(message), self.assertRaisesRegex(kind, message):
                nvfem.solve(problem, **options)
        self.assertRaises(nvfem.Error, nvfem.solve("test1").write_csv, "no/such/folder.csv")

    def test_warnings_become_warnings_at_the_callers_line(self):
        drift = ROOT / "tests/cases/linear/drift.nvf"
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = nvfem.converge(drift, n=4, levels=2)
        given = [w for w in caught if w.message.code == "drift"]
        self.assertEqual([(w.message.level, w.filename) for w in given], [(1, __file__)])
        self.assertEqual([w.level for w in result.warnings if w.code == "drift"], [0, 1])
        with warnings.catch_warnings(), self.assertRaisesRegex(nvfem.ResultWarning, r"\[drift\]"):
            warnings.simplefilter("error", nvfem.ResultWarning)
            nvfem.solve(drift)


unittest.main()
