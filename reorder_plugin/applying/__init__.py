"""Running any reorderer over a corpus: in batches, in several processes, or on Ray."""
