/*
 * askcopy [-nqt] [-u UID] REQUEST [FILE]: takes haspdisp's part, and prints
 * each of haspcopy's answers on a line.  For "file", FILE holds the output's
 * parts as support/outputs.h describes; for "run" it is the data.  Once a file
 * is staged, -n declines it, -q quits, and -t takes its name first.  With -u it
 * stands in for haspdisp, and asks the keeper for that user's haspcopy.
 */
#include <sys/socket.h>

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <hasp/alloc.h>
#include <hasp/channel.h>
#include <hasp/clock.h>
#include <hasp/delivery.h>
#include <hasp/doc.h>
#include <hasp/io.h>
#include <hasp/keeper.h>
#include <hasp/notice.h>
#include <hasp/process.h>
#include <hasp/sys.h>

#include "../support/outputs.h"

#define MAX_FILE (1 << 24)

static void
ask_to_file(struct channel *channel, json_t *request, const char *path)
{
	json_t *defaults = json_pack("{sisssisbss}", "stream", PRINTER, "name",
	    "JOB", "number", 1, "first", true, "temp", ".hasp-test");
	char *file = file_read(AT_FDCWD, path, MAX_FILE);
	struct error error;
	struct config *config = config_load(NULL, &error);
	int parts[DELIVERY_MAX_PARTS], count = 0;

	if (config == NULL || file == NULL)
		errx(2, "%s", config == NULL ? error.text : path);
	json_object_update_missing_new(request, defaults);
	for (const char *text = file; *text != '\0';)
		parts[count++] =
		    outputs_next(&text, (uint8_t)doc_number(request, "stream"));
	json_object_set_new(request, "line", config_export(config->lines));
	doc_set_number(request, "parts", count);
	channel_send(channel, request);
	for (int i = 0; i < count; i++)
		channel_send_fd(channel, json_object(), parts[i]);
	config_free(config);
	free(file);
}

static void
converse(struct channel *channel, int option)
{
	json_t *answer;

	while ((answer = channel_wait(channel, CLOCK_NEVER)) != NULL) {
		const json_t *staged = json_object_get(answer, "staged");

		json_dumpf(answer, stdout, JSON_COMPACT | JSON_SORT_KEYS);
		putchar('\n');
		if (staged != NULL && option == 't') {
			close(creat(doc_text(staged, "path"), 0644));
			option = 0;
		}
		json_decref(answer);
		if (staged == NULL || option == 'q')
			return;
		channel_send(
		    channel, json_pack("{sb}", "commit", option != 'n'));
	}
}

static int
start_own(pid_t *pid)
{
	char *haspcopy = xasprintf("%s/haspcopy", getenv("LIBEXEC"));
	int ends[2];

	if (sys_socket_pair(ends) == -1 ||
	    (*pid = process_start(haspcopy,
		 (const char *[]){ "haspcopy", NULL },
		 (int[]){ ends[1], -1, STDERR_FILENO }, 3)) == -1)
		err(2, "%s", haspcopy);
	free(haspcopy);
	close(ends[1]);
	return ends[0];
}

int
main(int argc, char *argv[])
{
	struct channel *channel;
	const char *user = NULL;
	json_t *request;
	int option = 0;
	pid_t pid = 0;

	for (int c; (c = getopt(argc, argv, "nqtu:")) != -1;)
		if (c == 'u')
			user = optarg;
		else
			option = c;
	if (optind == argc ||
	    (request = json_loads(argv[optind], 0, NULL)) == NULL)
		errx(2, "usage: askcopy [-nqt] [-u uid] request [file]");
	channel = channel_open(user == NULL ?
		start_own(&pid) :
		keeper_run(KEEPER_FD, (uid_t)strtoul(user, NULL, 10)),
	    DELIVERY_LIMIT);
	if (doc_is(request, "op", "file"))
		ask_to_file(channel, request, argv[optind + 1]);
	else if (doc_is(request, "op", "run"))
		channel_send_fd(
		    channel, request, open(argv[optind + 1], O_RDONLY));
	else
		channel_send(channel, request);
	converse(channel, option);
	channel_close(channel);
	return pid != 0 && process_wait(pid) == -1;
}
