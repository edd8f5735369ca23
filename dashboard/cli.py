"""The command: open the dashboard."""

import argparse
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(prog="commodity-risk")
    parser.add_argument("--port", type=int, default=8501)
    parser.add_argument("--host", default="localhost")
    parser.add_argument("--no-browser", action="store_true")
    args = parser.parse_args()
    from streamlit.web.cli import main as streamlit

    app = str(Path(__file__).with_name("app.py"))
    flags = [f"--server.port={args.port}", f"--server.address={args.host}"]
    streamlit(["run", app, *flags, f"--server.headless={args.no_browser}"])


if __name__ == "__main__":
    main()
