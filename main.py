"""Chooses the window or the command line."""

import multiprocessing
import sys


def main() -> int:
    multiprocessing.freeze_support()  # in the stand-alone bundle, a child process starts here too
    from engine import cli, jobs

    jobs.keep_blas_serial()
    arguments = sys.argv[1:]
    if cli.is_command(arguments):
        return cli.main(arguments)
    from gui.start import main as open_window

    return open_window(arguments[0] if arguments else None)


if __name__ == "__main__":
    sys.exit(main())
