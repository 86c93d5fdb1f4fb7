"""Where `ttp` and `python -m ttp_core` begin."""

import signal
import sys


def run() -> None:
    """Run the command. Ctrl-C ends it in one line, even while libraries load; so does a full disk."""
    interrupts = []

    def interrupt(*_: object) -> None:
        interrupts.append(True)
        raise KeyboardInterrupt

    def unraisable(event: "sys.UnraisableHookArgs") -> None:  # a library's tidying up fails in the same ways
        if not isinstance(event.exc_value, OSError | KeyboardInterrupt):
            sys.__unraisablehook__(event)

    sys.unraisablehook = unraisable
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    try:
        from ttp_core.cli import main

        main(prog_name="ttp")
    except (KeyboardInterrupt, Exception) as error:  # a library that is half loaded raises what it likes
        if not interrupts and not isinstance(error, OSError):
            raise
        print("Interrupted." if interrupts else f"Error: {error}", file=sys.stderr)
        sys.exit(130 if interrupts else 2)


if __name__ == "__main__":
    run()
