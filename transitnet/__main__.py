"""``python -m transitnet``, and the ``transitnet`` program."""

import os


def run() -> None:
    """Run the command. Ctrl-C ends it at once and quietly, even while it is still loading."""
    try:
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # or its idle threads spin on a core
        from transitnet.cli.main import main

        main()
    except KeyboardInterrupt:
        os._exit(130)
    except SystemExit as stop:
        if stop.code == 130:  # all is tidied up, and a kernel that is compiling is not worth a wait
            os._exit(130)
        raise


if __name__ == "__main__":
    run()
