/* The queue as haspdisp sees it, at each step of a commit. */
#include <sys/file.h>

#include <errno.h>
#include <fcntl.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/doc.h>
#include <hasp/journal.h>
#include <hasp/queue.h>

#include "../support/scratch.h"

static struct error error;

/* A deck of one card that takes two bytes, whatever the ticket claims. */
static uint64_t
commit(struct queue_draft *draft, int uid, int length, uint64_t limit)
{
	json_t *ticket = json_pack("{si s[{si si si}]}", "uid", uid, "jobs",
	    "offset", 0, "length", length, "cards", 1);
	uint64_t number;

	assert_int_equal(queue_begin(draft, &scratch, &error), 0);
	assert_int_equal(
	    queue_append(draft, (const uint8_t *)"\1A", 2, &error), 0);
	number = queue_commit(draft, ticket, limit, &error);
	json_decref(ticket);
	return number;
}

static uint64_t
queue(int uid, int length, uint64_t limit)
{
	struct queue_draft draft;
	uint64_t number = commit(&draft, uid, length, limit);

	queue_end(&draft);
	return number;
}

static void
assert_no_ticket(uint64_t number, int why)
{
	assert_null(queue_ticket(&scratch, number));
	assert_int_equal(errno, why);
}

static void
test_a_deck_is_hidden_until_committed(void **state)
{
	struct queue_draft draft;
	json_t *ticket;

	(void)state;
	assert_int_equal(queue_last(&scratch), 0);
	assert_no_ticket(1, ENOENT);
	assert_int_equal(commit(&draft, 7, 2, 9), 1);
	assert_no_ticket(1, EWOULDBLOCK);
	queue_end(&draft);
	assert_int_equal(queue_last(&scratch), 1);
	assert_non_null(ticket = queue_ticket(&scratch, 1));
	assert_int_equal(doc_number(ticket, "uid"), 7);
	json_decref(ticket);
}

static void
test_a_number_is_not_passed_before_its_link(void **state)
{
	static const char second[] = "0000000000000000002\n";
	int fd;

	(void)state;
	assert_int_equal(queue(7, 2, 9), 1);
	fd = openat(scratch.fd, SPOOL_SEQUENCE, O_RDWR);
	assert_int_equal(flock(fd, LOCK_EX), 0);
	assert_int_equal(queue_last(&scratch), 1);
	assert_int_equal(
	    write(fd, second, sizeof(second) - 1), sizeof(second) - 1);
	assert_int_equal(queue_last(&scratch), 1);
	close(fd);
	assert_int_equal(queue_last(&scratch), 2);
	assert_int_equal(queue(7, 2, 9), 3);
}

static void
test_damage(void **state)
{
	int fd;

	(void)state;
	assert_no_ticket(queue(7, 1, 9), EINVAL);
	assert_no_ticket(queue(7, 0, 9), EINVAL);
	assert_no_ticket(queue(-1, 2, 9), EINVAL);
	assert_int_equal(queue(7, 2, 9), 4);
	fd = openat(scratch.fd, "xmit4", O_RDWR);
	for (off_t size = lseek(fd, 0, SEEK_END); size-- > 0;) {
		assert_int_equal(ftruncate(fd, size), 0);
		assert_no_ticket(4, EINVAL);
	}
	close(fd);
}

/* In the ticket or the cards; and its owner is known all the same. */
static void
test_any_flipped_bit_is_seen(void **state)
{
	struct copy sound;
	uid_t uid;

	(void)state;
	assert_int_equal(queue(7, 2, 9), 1);
	sound = scratch_copy("xmit1");
	for (size_t bit = 0; bit < 8 * sound.size; bit++) {
		json_t *ticket;

		sound.bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
		scratch_put("xmit1", sound.bytes, sound.size);
		sound.bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
		if ((ticket = queue_ticket(&scratch, 1)) != NULL)
			assert_int_equal(
			    queue_check_job(&scratch, 1,
				json_array_get(
				    json_object_get(ticket, "jobs"), 0)),
			    -1);
		assert_int_equal(errno, EINVAL);
		json_decref(ticket);
	}
	assert_true(queue_owner(&scratch, 1, &uid));
	assert_int_equal(uid, 7);
	assert_false(queue_owner(&scratch, 2, &uid));
}

/* Each deck is witnessed and then removed, as haspdisp would have it. */
static uint64_t
queue_and_finish(void)
{
	const uint64_t number = queue(7, 2, 9);
	char name[SPOOL_NAME_SIZE];
	struct journal journal;

	assert_int_equal(
	    journal_read(&journal, &scratch, SPOOL_JOBS, NULL, NULL, &error),
	    0);
	journal.mark = number;
	journal_begin(&journal);
	assert_int_equal(journal_sync(&journal), 0);
	journal_close(&journal);
	assert_int_equal(
	    unlinkat(scratch.fd, spool_name(name, "xmit", number), 0), 0);
	return number;
}

static void
test_no_harm_to_the_counter_brings_a_number_back(void **state)
{
	uint64_t last = queue_and_finish(), next;
	const struct copy old = scratch_copy(SPOOL_SEQUENCE);

	(void)state;
	for (size_t size = 0; size <= old.size; size++) {
		const struct copy now = scratch_copy(SPOOL_SEQUENCE);

		assert_int_equal(queue_and_finish(), ++last);
		scratch_put(
		    SPOOL_SEQUENCE, size % 2 ? old.bytes : now.bytes, size);
		assert_true((next = queue_and_finish()) > last);
		last = next;
	}
}

static void
test_each_user_has_their_own_limit(void **state)
{
	(void)state;
	assert_int_equal(queue(7, 2, 1), 1);
	assert_int_equal(queue(8, 2, 1), 2);
	assert_int_equal(queue(7, 2, 1), 0);
	assert_int_equal(unlinkat(scratch.fd, "xmit1", 0), 0);
	assert_int_equal(queue(7, 2, 1), 3);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		SCRATCH_TEST(test_a_deck_is_hidden_until_committed),
		SCRATCH_TEST(test_a_number_is_not_passed_before_its_link),
		SCRATCH_TEST(test_damage),
		SCRATCH_TEST(test_any_flipped_bit_is_seen),
		SCRATCH_TEST(test_no_harm_to_the_counter_brings_a_number_back),
		SCRATCH_TEST(test_each_user_has_their_own_limit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
