"""Average the weights of fairseq checkpoints."""

import argparse
import sys

from reorder_plugin import ReorderError

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--inputs", nargs="+", required=True, metavar="CHECKPOINT")
    parser.add_argument("--output", required=True, metavar="FILE")
    args = parser.parse_args()
    try:
        from reorder_plugin.fairseq_ext.averaging import write_average

        write_average(args.inputs, args.output)
    except ReorderError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
