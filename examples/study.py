"""What feedback play loses against cooperation, as the damage rises."""
import json
import subprocess
from typing import Any


def chebnash(*words: str) -> Any:
    """Raises CalledProcessError unless the result is trustworthy."""
    return json.loads(subprocess.check_output(["chebnash", *words, "--format", "json"]))


for damage in (0.5, 1.0, 2.0):
    result = chebnash("compare", "commons", "--set", f"damage={damage}", "--digits", "6")
    stock = result["feedback"]["steady_state"]["state"][0]
    print(f"{damage} {stock:.4f} {result['cooperative']['total_gain']:.4f}")
