/* A journal tells damage from a crash; and the keys that are kept in one. */
#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/doc.h>
#include <hasp/journal.h>
#include <hasp/keys.h>

#include "../support/scratch.h"

#define WITNESS "last-" SPOOL_JOBS

static struct journal journal;
static char seen[64]; /* each record's letter */

static void
take(void *context, const char *text, off_t offset, size_t length)
{
	json_t *record = json_loads(text, 0, NULL);

	(void)context, (void)offset, (void)length;
	assert_int_equal(json_object_size(record), 1);
	strlcat(seen, doc_text(record, "letter"), sizeof(seen));
	json_decref(record);
}

static bool
reads_as_damaged(void)
{
	struct error error;

	*seen = '\0';
	journal_close(&journal);
	assert_int_equal(
	    journal_read(&journal, &scratch, SPOOL_JOBS, take, NULL, &error),
	    0);
	return *journal.damage.text != '\0';
}

static void
append(const char *letters)
{
	if (journal.stale)
		journal_begin(&journal);
	for (; *letters != '\0'; letters++) {
		json_t *record = json_pack("{ss#}", "letter", letters, 1);

		journal_append(&journal, record);
		json_decref(record);
	}
}

static struct copy
commit(const char *letters)
{
	append(letters);
	assert_int_equal(journal_sync(&journal), 0);
	return scratch_copy(SPOOL_JOBS);
}

static void
test_what_was_synced_is_read_back(void **state)
{
	(void)state;
	assert_false(reads_as_damaged());
	journal.mark = 7;
	commit("ab");
	assert_false(reads_as_damaged());
	commit("c");
	assert_false(reads_as_damaged());
	assert_string_equal(seen, "abc");
	assert_int_equal(journal.mark, 7);
	assert_false(journal.stale);
}

static void
test_each_cut_zeroed_tail_and_flipped_bit_is_seen(void **state)
{
	struct copy sound, harmed;

	(void)state;
	reads_as_damaged();
	journal.mark = 7;
	sound = commit("abc");
	for (size_t at = 0; at < sound.size; at++) {
		scratch_put(SPOOL_JOBS, sound.bytes, at);
		assert_true(reads_as_damaged());
		harmed = sound;
		memset(harmed.bytes + at, 0, sound.size - at);
		scratch_put(SPOOL_JOBS, harmed.bytes, sound.size);
		assert_true(reads_as_damaged());
		assert_int_equal(journal.mark, 7);
		harmed = sound;
		harmed.bytes[at] ^= (uint8_t)(1U << at % 8);
		scratch_put(SPOOL_JOBS, harmed.bytes, sound.size);
		assert_true(reads_as_damaged());
	}
	assert_int_equal(unlinkat(scratch.fd, SPOOL_JOBS, 0), 0);
	assert_true(reads_as_damaged());
}

static void
test_a_lost_line_costs_no_other(void **state)
{
	struct copy file;
	char *line, *next;

	(void)state;
	reads_as_damaged();
	file = commit("abc");
	line = strstr((char *)file.bytes, "{\"letter\":\"b");
	next = strchr(line, '\n') + 1;
	memmove(line, next, strlen(next) + 1);
	scratch_put(SPOOL_JOBS, file.bytes, strlen((char *)file.bytes));
	assert_true(reads_as_damaged());
	assert_string_equal(seen, "ac");
	commit("ac");
	assert_false(reads_as_damaged());
	assert_int_equal(
	    faccessat(scratch.fd, SPOOL_JOBS JOURNAL_DAMAGED, F_OK, 0), 0);
}

static void
test_an_older_copy_is_seen(void **state)
{
	struct copy old;

	(void)state;
	reads_as_damaged();
	old = commit("abcdef");
	journal_begin(&journal);
	commit("a");
	scratch_put(SPOOL_JOBS, old.bytes, old.size);
	assert_true(reads_as_damaged());
}

/* Not even if the power took the witness's last writes as well. */
static void
test_a_torn_end_is_no_damage(void **state)
{
	struct copy witness, synced, whole;

	(void)state;
	reads_as_damaged();
	commit("a");
	witness = scratch_copy(WITNESS);
	synced = commit("b");
	append("cd");
	assert_int_equal(journal_flush(&journal), 0);
	whole = scratch_copy(SPOOL_JOBS);
	scratch_put(WITNESS, witness.bytes, witness.size);
	for (size_t at = synced.size; at < whole.size; at++) {
		struct copy holed = whole;

		scratch_put(SPOOL_JOBS, whole.bytes, at);
		assert_false(reads_as_damaged());
		assert_memory_equal(seen, "ab", 2);
		holed.bytes[at] = 0;
		scratch_put(SPOOL_JOBS, holed.bytes, holed.size);
		assert_false(reads_as_damaged());
		assert_true(journal.stale);
	}
}

static void
test_a_lost_witness_vouches_for_nothing(void **state)
{
	(void)state;
	reads_as_damaged();
	commit("ab");
	assert_int_equal(unlinkat(scratch.fd, WITNESS, 0), 0);
	assert_true(reads_as_damaged());
	assert_true(journal.unwitnessed);
	assert_string_equal(seen, "ab");
	commit("ab");
	assert_false(reads_as_damaged());
}

static void
test_harm_while_it_is_open_fails_the_sync(void **state)
{
	(void)state;
	reads_as_damaged();
	commit("ab");
	scratch_put(SPOOL_JOBS, "", 0);
	append("c");
	assert_int_equal(journal_sync(&journal), -1);
	commit("abc");
	assert_int_equal(unlinkat(scratch.fd, SPOOL_JOBS, 0), 0);
	assert_int_equal(journal_sync(&journal), -1);
	commit("abc");
	assert_false(reads_as_damaged());
	assert_string_equal(seen, "abc");
}

static void
test_release_1_is_read_and_then_shut_out(void **state)
{
	static const char old[] =
	    "{\"letter\":\"a\"}\n{\"letter\":\"b\"}\n{\"le";

	(void)state;
	scratch_put("format", "hasp spool 1\n", 13);
	scratch_put(SPOOL_JOBS, old, strlen(old));
	assert_int_equal(unlinkat(scratch.fd, WITNESS, 0), 0);
	scratch.version = 1;
	assert_false(reads_as_damaged());
	assert_string_equal(seen, "ab");
	commit("ab");
	assert_string_equal(scratch_copy("format").bytes, "hasp spool 2\n");
	scratch_put(SPOOL_JOBS, old, strlen(old));
	assert_true(reads_as_damaged());
}

static void
put(struct keys *keys, uid_t uid, const char *key, int deck, int at)
{
	assert_int_equal(keys_put(keys, uid, key,
			     json_pack("{sisi}", "deck", deck, "at", at)),
	    0);
}

/* The deck that had the key, or minus errno. */
static int64_t
deck_of(struct keys *keys, uid_t uid, const char *key, time_t oldest)
{
	json_t *entry = keys_find(keys, uid, key, oldest);
	const int64_t deck = entry != NULL ? doc_number(entry, "deck") : -errno;

	json_decref(entry);
	return deck;
}

static struct keys *
reopen(struct keys *keys)
{
	assert_int_equal(keys_sync(keys), 0);
	keys_close(keys);
	return keys_open(&scratch);
}

static void
test_a_key_is_its_users_until_it_expires(void **state)
{
	struct keys *keys = keys_open(&scratch);
	char long_key[300], *brief;

	(void)state;
	snprintf(long_key, sizeof(long_key), "%0299d", 1);
	brief = keys_shorten(long_key);
	put(keys, 7, "pay", 1, 100);
	assert_int_equal(deck_of(keys, 7, "pay", 0), 1);
	keys = reopen(keys);
	put(keys, 7, brief, 2, 200);
	keys = reopen(keys);
	assert_int_equal(deck_of(keys, 7, "pay", 100), 1);
	assert_int_equal(deck_of(keys, 7, "pay", 101), -ENOENT);
	assert_int_equal(deck_of(keys, 8, "pay", 0), -ENOENT);
	assert_int_equal(deck_of(keys, 7, long_key, 0), 2);
	keys_close(keys);
	free(brief);
}

static void
test_expired_keys_leave_the_file(void **state)
{
	struct keys *keys = keys_open(&scratch);
	char key[16];

	(void)state;
	for (int i = 1; i <= 12000; i++) {
		snprintf(key, sizeof(key), "%d", i);
		put(keys, 7, key, i, i);
	}
	assert_int_equal(keys_sync(keys), 0);
	keys_expire(keys, 11999);
	assert_int_equal(keys_sync(keys), 0);
	assert_in_range(scratch_copy(SPOOL_KEYS).size, 1, 500);
	assert_int_equal(deck_of(keys, 7, "12000", 0), 12000);
	keys_close(keys);
}

static void
test_after_damage_no_key_is_known_to_be_new(void **state)
{
	struct keys *keys = keys_open(&scratch);
	struct copy old;

	(void)state;
	put(keys, 7, "first", 1, 100);
	keys = reopen(keys);
	old = scratch_copy(SPOOL_KEYS);
	put(keys, 7, "second", 2, 100);
	keys = reopen(keys);
	scratch_put(SPOOL_KEYS, old.bytes, old.size);
	assert_int_equal(deck_of(keys, 7, "second", 0), -EINVAL);
	keys = reopen(keys);
	assert_int_equal(deck_of(keys, 7, "first", 0), 1);
	assert_int_equal(deck_of(keys, 7, "second", 0), -EINVAL);
	assert_int_equal(
	    unlinkat(scratch.fd, SPOOL_KEYS JOURNAL_DAMAGED, 0), 0);
	assert_int_equal(deck_of(keys, 7, "second", 0), -ENOENT);
	keys_close(keys);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		SCRATCH_TEST(test_what_was_synced_is_read_back),
		SCRATCH_TEST(test_each_cut_zeroed_tail_and_flipped_bit_is_seen),
		SCRATCH_TEST(test_a_lost_line_costs_no_other),
		SCRATCH_TEST(test_an_older_copy_is_seen),
		SCRATCH_TEST(test_a_torn_end_is_no_damage),
		SCRATCH_TEST(test_a_lost_witness_vouches_for_nothing),
		SCRATCH_TEST(test_harm_while_it_is_open_fails_the_sync),
		SCRATCH_TEST(test_release_1_is_read_and_then_shut_out),
		SCRATCH_TEST(test_a_key_is_its_users_until_it_expires),
		SCRATCH_TEST(test_expired_keys_leave_the_file),
		SCRATCH_TEST(test_after_damage_no_key_is_known_to_be_new),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
