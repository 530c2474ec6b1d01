// An HMM for each direction, trained by agreement (Liang, Taskar and Klein 2006): both learn their
// translations from the same counts, in which a link weighs only as much as both believe in it.
#pragma once

#include "../phrasal/pair_map.hpp"
#include "jump_model.hpp"

namespace aligning {

class Hmm {
 public:
  // Both languages number their stems together, so that a stem may be its own translation.
  Hmm(size_t stems, std::array<size_t, 2> own_stems, size_t features)
      : sides_{Side(stems, own_stems[0], features), Side(stems, own_stems[1], features)} {}

  void learn(const std::vector<Word>& source, const std::vector<Word>& target, bool with_jumps) {
    read(source, target, with_jumps);
    for (Side& side : sides_) side.linked.assign(side.words->size(), 0);
    for (size_t row = 0; row < source.size(); ++row) {
      for (size_t column = 0; column < target.size(); ++column) {
        const float count = std::sqrt(forward(row, column) * backward(row, column));
        cells_[row * target.size() + column]->next += count;
        sides_[0].linked[row] += count, sides_[1].linked[column] += count;
      }
    }
    for (size_t way : {0, 1}) {
      sides_[way].count();
      if (with_jumps) sides_[way].jumps.learn(sides_[!way].trellis.expected_jumps);
    }
  }

  void finish_pass() {
    pairs_.for_each([](Count& count) { count = {count.next, 0}; });
    for (Side& side : sides_) side.finish_pass();
  }

  // Finds the posteriors, which `forward` and `backward` then give.
  void read(const std::vector<Word>& source, const std::vector<Word>& target, bool with_jumps) {
    sides_[0].words = &source, sides_[1].words = &target;
    find_cells(source, target);
    for (size_t way : {0, 1}) {
      Side &read = sides_[way], &other = sides_[!way];
      fill_emissions(read, other, way ? 1 : target.size(), way ? target.size() : 1);
      if (with_jumps) {
        read.trellis.run(other.jumps.predict(*other.words));
      } else {
        read.trellis.run_without_jumps();
      }
    }
  }

  // That the target word comes from the source word, and the other way round.
  float forward(size_t source, size_t target) const {
    return sides_[1].trellis.posteriors[target][source + 1];
  }
  float backward(size_t source, size_t target) const {
    return sides_[0].trellis.posteriors[source][target + 1];
  }

 private:
  static constexpr float kNull = 0.2f, kSmoothing = 0.002f, kSameStem = 1;

  struct Count {
    float current, next;  // From the last pass, and from this one.
  };

  struct Side {
    Side(size_t stems, size_t own_stems, size_t features)
        : vocabulary(float(own_stems)), links(stems), nulls(stems, {1 / vocabulary, 0}), jumps(features) {}

    void count() {
      for (size_t word = 0; word < words->size(); ++word) {
        links[(*words)[word].stem].next += linked[word];
        nulls[(*words)[word].stem].next += std::max(0.0f, 1 - linked[word]);
      }
    }

    void finish_pass() {
      double total = 0.01 * vocabulary;
      for (const Count& count : nulls) total += count.next;
      for (Count& count : nulls) count = {float((count.next + 0.01) / total), 0};
      for (Count& count : links) count = {count.next, 0};
    }

    float vocabulary;
    std::vector<Count> links, nulls;  // For each stem. The current nulls are probabilities.
    JumpModel jumps;                  // Among this side's words.
    // The rest belongs to one sentence.
    const std::vector<Word>* words = nullptr;
    Trellis trellis;  // Reads this side's words.
    std::vector<float> linked;
  };

  void find_cells(const std::vector<Word>& source, const std::vector<Word>& target) {
    pairs_.make_room(source.size() * target.size());  // So that no cell moves.
    cells_.clear();
    for (const Word& one : source) {
      for (const Word& other : target) {
        cells_.push_back(&pairs_.insert(one.stem, other.stem, {}).first);
      }
    }
  }

  // The strides lead through `cells_`, by a word of `read` and by a word of `other`.
  void fill_emissions(Side& read, const Side& other, size_t stride, size_t other_stride) {
    const std::vector<Word>&words = *read.words, &places = *other.words;
    Trellis& trellis = read.trellis;
    trellis.emissions.reset(words.size(), places.size() + 2);
    trellis.from_null.clear();
    for (const Word& word : words) trellis.from_null.push_back(kNull * read.nulls[word.stem].current);
    for (size_t place = 0; place < places.size(); ++place) {
      const int32_t stem = places[place].stem;
      const float share = (1 - kNull) / (other.links[stem].current + kSmoothing * read.vocabulary);
      for (size_t word = 0; word < words.size(); ++word) {
        const float prior = kSmoothing + (words[word].stem == stem ? kSameStem : 0);
        const float count = cells_[word * stride + place * other_stride]->current;
        trellis.emissions[word][place + 1] = (count + prior) * share;
      }
    }
  }

  std::array<Side, 2> sides_;
  phrasal::PairMap<Count> pairs_;
  std::vector<Count*> cells_;  // [source words][target words]
};

}  // namespace aligning
