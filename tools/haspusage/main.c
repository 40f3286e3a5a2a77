/* haspusage: how much each user has sent and received. */
#include <err.h>
#include <getopt.h>
#include <inttypes.h>
#include <pwd.h>
#include <string.h>

#include <stdlib.h>

#include <hasp/doc.h>
#include <hasp/process.h>
#include <hasp/status.h>

static const char usage[] =
    "usage: haspusage [--json] [--line LINE] [user ...]\n";

static const char help[] =
    "\nPrints the count, sum and largest size in bytes of the jobs that each\n"
    "user has sent (in) and of the outputs that came back (out).\n\n"
    "  --json       print JSON, for programs\n"
    "  --line LINE  count one line, not all together\n";

static const char *const directions[] = { "in", "out" };

/* `totals` holds a user's figures under the login. */
static json_t *
entry_for(json_t *totals, const char *login)
{
	static const char figures[] = "{sisisi}";

	if (json_object_get(totals, login) == NULL)
		json_object_set_new(totals, login,
		    json_pack("{sososo}", "login", doc_string(login), "in",
			json_pack(figures, "count", 0, "sum", 0, "largest", 0),
			"out",
			json_pack(
			    figures, "count", 0, "sum", 0, "largest", 0)));
	return json_object_get(totals, login);
}

static void
add_user(json_t *total, const json_t *user)
{
	for (size_t i = 0; i < 2; i++) {
		json_t *sum = json_object_get(total, directions[i]);
		const json_t *more = json_object_get(user, directions[i]);

		doc_set_number(sum, "count",
		    doc_number(sum, "count") + doc_number(more, "count"));
		doc_set_number(sum, "sum",
		    doc_number(sum, "sum") + doc_number(more, "sum"));
		if (doc_number(more, "largest") > doc_number(sum, "largest"))
			doc_set_number(
			    sum, "largest", doc_number(more, "largest"));
	}
}

static int
add_line(json_t *totals, const struct config *config, const struct line *line)
{
	struct error error;
	json_t *reply =
	    status_call(config, line, json_pack("{ss}", "op", "usage"), &error);
	const json_t *users = json_object_get(reply, "users");

	if (reply == NULL) {
		warnx("%s", error.text);
		return 1;
	}
	for (size_t i = 0; i < json_array_size(users); i++) {
		const json_t *user = json_array_get(users, i);

		add_user(entry_for(totals, doc_text(user, "login")), user);
	}
	json_decref(reply);
	return 0;
}

/* A login, or a user's number as System III took.  NULL if it is nobody. */
static json_t *
find_user(json_t *totals, const char *word)
{
	const char *not_number;
	const uid_t uid = (uid_t)strtonum(word, 0, UINT32_MAX, &not_number);
	const struct passwd *user;

	if (json_object_get(totals, word) != NULL)
		return json_object_get(totals, word);
	if ((user = getpwnam(word)) == NULL && not_number == NULL)
		user = getpwuid(uid);
	return user != NULL ? entry_for(totals, user->pw_name) : NULL;
}

static int
select_users(json_t *selected, json_t *totals, char *const words[])
{
	const char *login;
	json_t *user;
	int status = 0;

	if (words[0] == NULL)
		json_object_foreach(totals, login, user)
			json_array_append(selected, user);
	for (; *words != NULL; words++) {
		if (json_array_append(selected, find_user(totals, *words)) ==
		    -1) {
			warnx("there is no user %s", *words);
			status = 1;
		}
	}
	return status;
}

static void
print_table(const json_t *users)
{
	printf("%-12s %8s %12s %11s %8s %12s %11s\n", "USER", "JOBS",
	    "BYTES-IN", "LARGEST-IN", "OUTPUTS", "BYTES-OUT", "LARGEST-OUT");
	for (size_t i = 0; i < json_array_size(users); i++) {
		const json_t *user = json_array_get(users, i);

		printf("%-12s", doc_text(user, "login"));
		for (size_t j = 0; j < 2; j++) {
			const json_t *way =
			    json_object_get(user, directions[j]);

			printf(" %8" PRId64 " %12" PRId64 " %11" PRId64,
			    doc_number(way, "count"), doc_number(way, "sum"),
			    doc_number(way, "largest"));
		}
		putchar('\n');
	}
}

static int
report(const char *line_name, bool json, char *const words[])
{
	struct error error;
	struct config *config = config_load(NULL, &error);
	json_t *totals = json_object(), *users = json_array();
	json_t *document = json_pack("{so}", "users", users);
	int status = 0;

	if (config == NULL || config_line(config, line_name, &error) == NULL)
		errx(1, "%s", error.text);
	for (size_t i = 0; i < config->nlines; i++)
		if (line_name == NULL ||
		    strcmp(line_name, config->lines[i].name) == 0)
			status |= add_line(totals, config, &config->lines[i]);
	status |= select_users(users, totals, words);
	if (json)
		status_print_json(document);
	else
		print_table(users);
	json_decref(document);
	json_decref(totals);
	config_free(config);
	return status;
}

int
main(int argc, char *argv[])
{
	static const struct option options[] = {
		{ "help", no_argument, NULL, 'h' },
		{ "json", no_argument, NULL, 'J' },
		{ "line", required_argument, NULL, 'L' },
		{ "version", no_argument, NULL, 'V' },
		{ NULL, 0, NULL, 0 },
	};
	const char *line_name = NULL;
	bool json = false;
	int option;

	while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
		switch (option) {
		case 'J':
			json = true;
			break;
		case 'L':
			line_name = optarg;
			break;
		case 'h':
			printf("%s%s", usage, help);
			return 0;
		case 'V':
			process_version();
		default:
			fputs(usage, stderr);
			return 2;
		}
	}
	return status_exit(report(line_name, json, argv + optind));
}
