#include <sys/socket.h>

#include <grp.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include <cmocka.h>

#include <hasp/account.h>
#include <hasp/doc.h>
#include <hasp/keeper.h>
#include <hasp/sys.h>
#include <hasp/warrant.h>

static void
operators_are_named_or_grouped(void **state)
{
	const struct passwd *user = getpwnam("nobody");
	char account[32] = "root", name[64] = "daemon", *names[] = { name };
	const struct config config = { .account = account,
		.operators = { names, 1 } };
	const uid_t uid = user->pw_uid;
	const gid_t gid = user->pw_gid;

	(void)state;
	assert_true(account_is_operator(&config, 0));
	assert_false(account_is_operator(&config, uid));
	snprintf(name, sizeof(name), "nobody");
	assert_true(account_is_operator(&config, uid));
	snprintf(name, sizeof(name), "@%s", getgrgid(gid)->gr_name);
	assert_true(account_is_operator(&config, uid));
	snprintf(name, sizeof(name), "@root");
	assert_false(account_is_operator(&config, uid));
	snprintf(account, sizeof(account), "nobody");
	assert_true(account_is_operator(&config, uid));
}

static void
the_keeper_takes_only_whole_requests(void **state)
{
	int ends[2], ours, theirs;
	uid_t uid;

	(void)state;
	assert_int_equal(sys_packet_pair(ends), 0);
	assert_int_equal(sys_packet_send(ends[0], "1234", 4, -1), 4);
	assert_int_equal(keeper_accept(ends[1], &uid, &theirs), -1);
	ours = keeper_run(ends[0], 1234);
	assert_int_equal(keeper_accept(ends[1], &uid, &theirs), 1);
	assert_int_equal(uid, 1234);
	assert_int_equal(account_peer(theirs, &uid), 0);
	assert_int_equal(uid, geteuid());
	close(theirs);
	assert_int_equal(read(ours, &uid, 1), 0);
	close(ends[0]);
	assert_int_equal(keeper_accept(ends[1], &uid, &theirs), 0);
}

#define KEY "0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef"

/* The figure is from Python's hmac module. */
static void
a_seal_is_an_hmac(void **state)
{
	json_t *run = json_pack("{sssi}", "program", "/bin/take", "number", 1);

	(void)state;
	warrant_seal(KEY, WARRANT_RUN, run);
	assert_string_equal(
	    doc_text(run, "seal"), "3ce20799c3e523aec903115df82823f5");
	json_decref(run);
}

static void
a_seal_fits_one_user_and_one_ticket(void **state)
{
	static const char *const members[] = { "codepage", "directory", "login",
		"output", "print", "punch", "seal", "site", "tty", "usr" };
	json_t *ticket = json_pack("{ss}", "directory", "/home/ann");

	(void)state;
	assert_false(warrant_holds(KEY, WARRANT_TICKET, ticket, -1));
	warrant_seal(KEY, WARRANT_TICKET, ticket);
	assert_true(warrant_holds(KEY, WARRANT_TICKET, ticket, -1));
	assert_false(warrant_holds("other", WARRANT_TICKET, ticket, -1));
	assert_false(warrant_holds(KEY, WARRANT_RUN, ticket, -1));
	for (size_t i = 0; i < sizeof(members) / sizeof(*members); i++) {
		json_t *altered = json_copy(ticket);

		doc_set_text(altered, members[i], "/etc");
		assert_false(warrant_holds(KEY, WARRANT_TICKET, altered, -1));
		json_decref(altered);
	}
	json_decref(ticket);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(operators_are_named_or_grouped),
		cmocka_unit_test(the_keeper_takes_only_whole_requests),
		cmocka_unit_test(a_seal_is_an_hmac),
		cmocka_unit_test(a_seal_fits_one_user_and_one_ticket),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
