"""Cuts results down to what `tbs verify` needs, from standard input to standard output.

A result without a certified optimum keeps its schedule and cost, and claims no bound. The costs
must be whole numbers.
"""

import json
import sys

for line in sys.stdin:
    result = json.loads(line)
    for batch in result["schedule"]["batches"]:
        del batch["start"]
    is_certified = result["certified_bound"] == result["cost"]
    claim = ["status", "lower_bound", "certificate"] if is_certified else []
    fields = ["name", "instance_hash", "cost", "schedule", *claim]
    print(json.dumps({field: result[field] for field in fields}, separators=(",", ":")))
