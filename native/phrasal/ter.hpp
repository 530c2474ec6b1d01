// The translation edit rate (Snover et al. 2006).
#pragma once

#include "arrays.hpp"

namespace phrasal {

// The shifts of word sequences, and then the changes of single words, that lead to the reference.
// The search is greedy, and has the limits and the ties of sacreBLEU's, so the counts are equal.
int count_edits(View<Word> translation, View<Word> reference);

}  // namespace phrasal
