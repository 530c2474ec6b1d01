"""Every function of fairseq that the plugin steps into, with the fault that this mends.

A patch is called as `patch(original, *arguments)`. Beyond this list, the plugin changes only single
objects on pre-ordered data: a dataset's collater, the source dictionary and the model's encoder.
"""

import logging
from collections.abc import Callable
from functools import wraps
from typing import Any

import fairseq
from fairseq import checkpoint_utils, models, options, tasks
from fairseq.data import data_utils, iterators
from fairseq.iterative_refinement_generator import IterativeRefinementGenerator
from fairseq.models.nat import NATransformerDecoder
from fairseq.tasks import FairseqTask
from fairseq.tasks.multilingual_translation import MultilingualTranslationTask
from fairseq.tasks.translation_lev import TranslationLevenshteinTask
from fairseq.tasks.translation_multi_simple_epoch import TranslationMultiSimpleEpochTask
from fairseq.trainer import Trainer

from reorder_plugin.fairseq_ext import (
    checkpoints,
    pointer_task,
    preprocess,
    provenance,
    repairs,
    translation_task,
)

logger = logging.getLogger(__name__)

KNOWN_VERSIONS = "0.12.2", "0.12.3.1"
"""Upstream's last release, as which its git version goes too, and that of fairseq-fixed."""

PATCHES: list[tuple[Any, str, Callable[..., Any]]] = [
    # Hooks that fairseq lacks.
    # fairseq-preprocess takes none of a task's flags,
    (options, "add_preprocess_args", preprocess.add_flags),
    # and never creates the task: it only looks up the class, just before it reads the text.
    (tasks, "get_task", preprocess.preorder_files_first),
    # fairseq-interactive takes its task from the command line, and not from the checkpoint.
    (FairseqTask, "__new__", translation_task.fit_to_data),
    # Other tasks would read pre-ordered data in a way of their own, or fail obscurely.
    (tasks, "setup_task", translation_task.refuse_other_tasks),
    # These two have no dataclass that our flags could extend.
    (MultilingualTranslationTask, "add_args", translation_task.add_flags),
    (TranslationMultiSimpleEpochTask, "add_args", translation_task.add_flags),
    # A plain task would take a checkpoint of another word order,
    (FairseqTask, "load_state_dict", provenance.check_before_translating),
    # and the trainer never shows a task the state that it saved.
    (Trainer, "load_checkpoint", provenance.check_before_resuming),
    #
    # Faults of fairseq itself. They are mended for every task, so that a baseline is treated alike.
    # A checkpoint is copied over others in place, so a killed job leaves one cut short.
    (checkpoint_utils, "load_checkpoint_to_cpu", checkpoints.load_if_whole),
    (checkpoint_utils, "load_checkpoint", checkpoints.resume_from_whole_checkpoints),
    # The last batch is dropped in silence, unless its size is a multiple of the required one.
    (data_utils, "batch_by_size", repairs.keep_the_last_batch),
    # The buffer's thread can still be inside torch when Python exits, which aborts the process.
    (iterators.EpochBatchIterator, "__init__", repairs.without_buffer),
    # 0.12.2 calls a private kernel of torch 1.12, which fails with torch 2.
    (models, "build_model", repairs.without_fast_path),
    # omegaconf 2.0 answers None for a missing key, which defeats the defaults of an --arch.
    (models, "build_model", repairs.with_defaults_under_hydra),
    # --src-embedding-copy takes the words to come first, but fairseq pads on the left.
    (NATransformerDecoder, "forward_copying_source", repairs.copy_words_not_padding),
    # The task of parallel models has a training step of its own, which ignores --amp.
    (TranslationLevenshteinTask, "train_step", repairs.with_mixed_precision),
    # A seed before every step makes cuDNN set up the dropout of the pointer's LSTM each time.
    (Trainer, "_set_seed", pointer_task.seed_once),
    # On CUDA, 0.12.2 indexes a host tensor with a device's mask, and length beams go through NumPy.
    (IterativeRefinementGenerator, "generate", repairs.refine_on_any_device),
]


def install() -> None:
    check_version()
    checkpoints.allow_their_classes()  # torch 2.6 and later would refuse every checkpoint.
    for patch in PATCHES:
        wrap(*patch)


def check_version() -> None:
    if fairseq.__version__ not in KNOWN_VERSIONS:
        message = "reorder_plugin patches fairseq %s, but this is %s. Check its results with care."
        logger.warning(message, " and ".join(KNOWN_VERSIONS), fairseq.__version__)


def wrap(owner: object, name: str, patch: Callable[..., Any]) -> None:
    original = getattr(owner, name)

    @wraps(original)
    def wrapped(*arguments: Any, **keywords: Any) -> Any:
        return patch(original, *arguments, **keywords)

    setattr(owner, name, wrapped)
