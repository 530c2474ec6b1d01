"""Keeping fairseq's chatter, and its changes to logging, out of the program that calls us."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def quiet_fairseq() -> Iterator[None]:
    loggers = [logging.getLogger(name) for name in ("fairseq", "fairseq_cli", "hydra")]
    levels = {logger: logger.level for logger in [logging.root, *loggers]}
    placeholder = logging.NullHandler()  # basicConfig leaves a root with a handler alone.
    logging.root.addHandler(placeholder)
    for logger in loggers:
        logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About old calls to hydra and torch.
            yield
    finally:
        logging.root.removeHandler(placeholder)
        for logger, level in levels.items():
            logger.setLevel(level)
