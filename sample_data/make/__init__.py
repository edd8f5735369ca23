"""The code that makes the sample files. Run `python -m sample_data.make`."""
