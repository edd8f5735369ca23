"""Write every sample file again. Needs the `samples` extra."""

from importlib import import_module

from sample_data.catalog import SAMPLES

for sample in SAMPLES:
    frame = import_module(f"sample_data.make.{sample.path.stem}").make()
    frame.to_csv(sample.path, index=False, lineterminator="\n")
    print(f"{sample.file}: {len(frame):,} rows")
