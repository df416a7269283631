"""Runs the README's examples in order, in the current folder."""

import re
from pathlib import Path

readme = Path(__file__).parent.parent / "README.md"
examples = re.findall(r"^```python\n(.*?)^```", readme.read_text("utf-8"), re.DOTALL | re.MULTILINE)
assert examples
names: dict[str, object] = {}
for number, example in enumerate(examples, 1):
    exec(compile(example, f"example {number}", "exec"), names)  # noqa: S102
print(f"{len(examples)} examples ran")
