# The precedence rules of Xu, Kang, Ringgaard and Och (2009), for English to SOV languages.
# Copy this file, edit it, and give its path wherever a reorderer is named.
kind: precedence
format_version: 1
language: en  # Trees in another language get a warning. One of en, de, nl and any.

# A head takes the first rule with a pattern that matches its tag; * stands for any letters.
# It and its dependents are then sorted by weight, from the highest. `self` is the head.
# Those of equal weight keep their order, unless they are marked `reverse`.
# A label that is not listed has weight 0. Nothing moves across a barrier.
# These Penn tags and Stanford labels also match their counterparts in the other schemes.
rules:
  - name: verb
    tags: [VB*]
    barriers: [punct, p, cc]
    groups:
      - {weight: 1, labels: [advcl]}
      - {weight: 0, labels: [nsubj, prep]}
      - {weight: -1, labels: [dobj]}
      - {weight: -2, labels: [prt, aux, auxpass, neg, self], order: reverse}

  - name: adjective
    tags: [JJ, JJS, JJR]
    barriers: [punct, p, cc]
    groups:
      - {weight: 1, labels: [advcl]}
      - {weight: -1, labels: [self]}
      - {weight: -2, labels: [aux, auxpass, neg, cop], order: reverse}

  - name: noun
    tags: [NN, NNS]
    groups:
      - {weight: 2, labels: [prep]}
      - {weight: 1, labels: [rcmod, relcl]}
      - {weight: 0, labels: [self]}

  - name: preposition
    tags: [IN, TO]
    groups:
      - {weight: 1, labels: [pobj]}
      - {weight: -1, labels: [self]}
