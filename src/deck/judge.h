/* What deck.c asks of rules.c and judge.c. */
#ifndef JUDGE_H
#define JUDGE_H

#include <hasp/deck.h>

/* For the caller to close. */
struct dialect *rules_dialect(const struct line *, struct error *);

/* Whether the card may come next.  `card` is the record in 80 columns. */
enum deck_verdict judge_card(
    struct deck *, const struct record *, const uint8_t *card, struct error *);

/* The verdict on a card that the scanner has found to have a bad DLM. */
enum deck_verdict judge_delimiter(struct error *);

bool judge_opens_job(enum jcl_kind);

#endif
