"""Check an installed copy: every module of the checkout is in it, and both commands run."""

import os
import subprocess
import sys
from pathlib import Path

site, checkout = Path(sys.argv[1]), Path(__file__).parent.parent
missing = [
    path
    for pattern in ("*_py/**/*.py", "*_py/**/*.css", "*_py/py.typed")
    for path in checkout.glob(pattern)
    if not (site / path.relative_to(checkout)).exists()
]
missing += [
    path
    for path in checkout.glob("datasets/*.csv")
    if not (site / "optimalcutpoints_data" / path.name).exists()
]
if missing:
    sys.exit(f"Not installed; see setup.cfg: {', '.join(map(str, missing))}")

data = ["--dataset", "elas", "--marker", "elas", "--status", "status", "--tag-healthy", "0"]
environment = os.environ | {"PYTHONPATH": str(site)}
for command, method in [("optimalcutpoints", "Youden"), ("gsympoint", "GPQ")]:
    call = [site / "bin" / command, *data, "--methods", method]
    subprocess.run(call, cwd=site.parent, env=environment, check=True, stdout=subprocess.DEVNULL)
print("The installed copy is whole.")
