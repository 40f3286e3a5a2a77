/* A seal is the first half of an HMAC-SHA-256 (RFC 2104). */
#include <sha2.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/doc.h>

#include "seal.h"

#define INNER_PAD 0x36
#define OUTER_PAD 0x5c

/* All that can name a place, a program or a file to be read. */
static const char *const *const covered[] = {
	[WARRANT_TICKET] = (const char *const[]){ "codepage", "directory",
	    "login", "output", "print", "punch", "site", "tty", "usr", NULL },
	[WARRANT_STAGED] = (const char *const[]){ "after", "before", "next",
	    "path", "replace", "size", "temp", NULL },
	[WARRANT_RUN] = (const char *const[]){ "command", "program", NULL },
};

/* A key's text fills one block at most. */
static void
begin(SHA2_CTX *hash, const char *key, uint8_t pad)
{
	const size_t length = strnlen(key, SHA256_BLOCK_LENGTH);
	uint8_t block[SHA256_BLOCK_LENGTH];

	for (size_t i = 0; i < sizeof(block); i++)
		block[i] = (i < length ? (uint8_t)key[i] : 0) ^ pad;
	SHA256Init(hash);
	SHA256Update(hash, block, sizeof(block));
	explicit_bzero(block, sizeof(block));
}

static void
finish(SHA2_CTX *hash, const char *key, char text[WARRANT_KEY_SIZE])
{
	uint8_t inner[SHA256_DIGEST_LENGTH];

	SHA256Final(inner, hash);
	begin(hash, key, OUTER_PAD);
	SHA256Update(hash, inner, sizeof(inner));
	SHA256End(hash, text);
}

static int
add_text(const char *text, size_t length, void *hash)
{
	SHA256Update(hash, (const uint8_t *)text, length);
	return 0;
}

void
seal_derive(char key[WARRANT_KEY_SIZE], const char *secret, uid_t uid)
{
	char number[24];
	SHA2_CTX hash;

	snprintf(number, sizeof(number), "%lu", (unsigned long)uid);
	begin(&hash, secret, INNER_PAD);
	add_text(number, strlen(number), &hash);
	finish(&hash, secret, key);
}

/* Each kind has members of its own, so one's seal never fits another. */
void
warrant_compute(char seal[WARRANT_SEAL_SIZE], const char *key,
    enum warrant_kind kind, const json_t *object)
{
	json_t *members = json_object();
	char whole[WARRANT_KEY_SIZE];
	SHA2_CTX hash;

	for (const char *const *name = covered[kind]; *name != NULL; name++) {
		json_t *member = json_object_get(object, *name);

		json_object_set(
		    members, *name, member != NULL ? member : json_null());
	}
	begin(&hash, key, INNER_PAD);
	json_dump_callback(
	    members, add_text, &hash, JSON_COMPACT | JSON_SORT_KEYS);
	finish(&hash, key, whole);
	strlcpy(seal, whole, WARRANT_SEAL_SIZE);
	json_decref(members);
}

void
warrant_seal(const char *key, enum warrant_kind kind, json_t *object)
{
	char seal[WARRANT_SEAL_SIZE];

	warrant_compute(seal, key, kind, object);
	doc_set_text(object, "seal", seal);
}

json_t *
seal_job_ticket(json_t *deck, json_t *entry)
{
	json_t *ticket = json_copy(deck);

	json_object_del(ticket, "jobs");
	json_object_update(ticket, entry);
	return ticket;
}

void
warrant_seal_deck(const char *key, json_t *ticket)
{
	char seal[WARRANT_SEAL_SIZE];
	json_t *entry, *own;
	size_t i;

	warrant_seal(key, WARRANT_TICKET, ticket);
	json_array_foreach(json_object_get(ticket, "jobs"), i, entry) {
		if (json_object_get(entry, "usr") == NULL)
			continue;
		own = seal_job_ticket(ticket, entry);
		warrant_compute(seal, key, WARRANT_TICKET, own);
		doc_set_text(entry, "seal", seal);
		json_decref(own);
	}
}

/* Takes as long wherever they differ, so a seal cannot be found by timing. */
static bool
are_equal(const char *a, const char *b)
{
	volatile int difference = 0;

	for (size_t i = 0; i < WARRANT_SEAL_SIZE - 1; i++)
		difference |= a[i] ^ b[i];
	return difference == 0;
}

static bool
is_adopted(const char *seal, int fd)
{
	char lines[1024][WARRANT_SEAL_SIZE];
	ssize_t n;

	for (off_t at = 0; (n = pread(fd, lines, sizeof(lines), at)) > 0;
	     at += n)
		for (ssize_t i = 0; i < n / WARRANT_SEAL_SIZE; i++)
			if (are_equal(lines[i], seal))
				return true;
	return false;
}

bool
warrant_holds(
    const char *key, enum warrant_kind kind, const json_t *object, int adopted)
{
	const char *given = doc_text(object, "seal");
	char seal[WARRANT_SEAL_SIZE];

	warrant_compute(seal, key, kind, object);
	return (strlen(given) == strlen(seal) && are_equal(given, seal)) ||
	    is_adopted(seal, adopted);
}

json_t *
warrant_site(const struct stat *folder)
{
	return json_sprintf(
	    "%ju:%ju", (uintmax_t)folder->st_ino, (uintmax_t)folder->st_uid);
}
