/* What a job's cards ask of the host, as a ticket tells it. */
#ifndef ASKED_H
#define ASKED_H

#include <jansson.h>

#include <hasp/jcl.h>

/* Sets msgclass and held from a JOB statement, as far as it has come. */
void asked_by_job(json_t *, const struct jcl *);

/* Notes the card that was scanned last. */
void asked_by_card(
    json_t *, const struct jcl *, enum jcl_kind, const uint8_t *card);

#endif
