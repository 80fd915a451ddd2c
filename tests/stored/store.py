"""Store a result of each kind: ``python tests/stored/store.py FOLDER``, once per format.

Run it with the oldest supported NumPy and pandas, whose pickles the later ones can read.
"""

import lzma
import pickle
import sys
from pathlib import Path

import gsympoint_py as gsym
import optimalcutpoints_py as oc
from optimalcutpoints_py import combine, npi, three_class

STUDY = {"model": "a", "auc": 0.8, "trials": 3, "rng": 1, "progress": False}


def results(checkpoint):
    elas, pancreas = oc.load_dataset("elas"), oc.load_dataset("pancreas")
    marker, markers = ("elas", "status", 0), (["ca199", "ca125"], "status", 0, pancreas)
    groups = [1, 2, 2, 4, 6], [3, 5, 5, 7, 9], [6, 8, 10, 12, 15]
    fit = oc.optimal_cutpoints(*marker, ["Youden", "MinPvalue"], elas, "<", "gender", ci_fit=True)
    pima, pbc = oc.load_dataset("pima")[:80], oc.load_dataset("pbc")[:80].iloc[:, :13]
    glucose, seeded = ("glu", "type", "No"), {"n_resamples": 40, "rng": 1}
    death = {"time": "time", "data": pbc, "tag_event": 2, "tag_competing": 1}
    return [
        fit,
        oc.bootstrap_cutpoints(fit, 40, rng=1),
        oc.accuracy_at(40, *marker, elas),
        oc.compare_auc(*markers),
        oc.partial_auc(*marker, elas, specificity=(0.8, 1), n_resamples=40, rng=1),
        oc.gam_cutpoints(*marker, "Youden", elas),
        three_class.vus(*groups, ci_fit=True, n_resamples=40, rng=1),
        three_class.roc_surface(*groups),
        three_class.youden(*groups),
        combine.max_auc(*markers, method="Min-Max"),
        combine.max_tpr(*markers),
        combine.max_vus(pancreas[markers[0]], pancreas.index % 3, [0, 1, 2]),
        npi.auc(*groups[:2], limits=(2, 8)),
        npi.max_auc(*markers, step=0.1),
        npi.ordinal_auc(*groups[:2], given="counts"),
        npi.ordinal_event(groups[0], [1, 2], given="counts"),
        npi.compare_groups(dict(zip("abc", groups, strict=True)), given="counts"),
        npi.vus(*groups),
        gsym.gsym_point(["GPQ", "EL"], elas, *marker, "gender", seed=True),
        gsym.simulate(**STUDY, checkpoint=checkpoint),
        gsym.simulate_gam("c", trials=2, rng=1),
        oc.optimal_cutpoints(*glucose, "Youden", pima, weights="bmi", ci_fit=True),
        oc.accuracy_at(fit, data=elas[::2]),
        oc.compare_auc(*marker, elas, categorical_cov="gender"),
        oc.gam_cutpoints(*marker, "Youden", elas, categorical_cov="gender"),
        oc.cutpoint_table(["glu", "bmi", "part"], *glucose[1:], pima, **seeded),
        oc.cutpoint_table(["bili"], "status", 0, horizon=1825, **death),
        oc.cutpoint_table(["bili"], "status", 0, methods="logrank", **death, **seeded),
        oc.grey_zone(*glucose, pima, **seeded),
        oc.sample_size(auc=0.8, power=0.9, Se=0.9, margin=0.1),
        oc.model_cutpoints(*glucose, "Youden", pima, ci_fit=True, **seeded),
        oc.model_cutpoints(*glucose, "Youden", pima, model="kernel"),
        oc.model_cutpoints(*glucose, "Youden", pima, covariates="age"),
        oc.survival_cutpoints("bili", event="status", methods="Youden", horizon=1825, **death),
        oc.logrank_cutpoint("bili", event="status", **death, **seeded),
    ]


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir()
    stored = [(one, one.to_frame().to_csv()) for one in results(folder / "checkpoint")]
    (folder / "results.pickle.xz").write_bytes(lzma.compress(pickle.dumps(stored)))
