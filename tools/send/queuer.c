/* Handing a deck to haspqer, which queues nothing unless it gets all of it. */
#include <sys/socket.h>
#include <sys/wait.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <hasp/control.h>
#include <hasp/io.h>
#include <hasp/process.h>
#include <hasp/queue.h>
#include <hasp/sys.h>

#include "send.h"

#define COMPLAINT "haspqer: "

int
queuer_start(struct queuer *queuer, const struct config *config,
    const struct line *line, const char *codepage, struct error *error)
{
	char option[64];
	int ends[2];
	pid_t pid;

	if (sys_socket_pair(ends) == -1)
		return error_errno(error, "cannot run haspqer");
	snprintf(option, sizeof(option), "--codepage=%s", codepage);
	pid = control_start_haspqer(
	    config, line, option, (int[]){ ends[1], ends[1], ends[1] });
	io_close(&ends[1]);
	if (pid == -1) {
		io_close(&ends[0]);
		return error_errno(error, "cannot run haspqer");
	}
	queuer->pid = pid;
	queuer->socket = ends[0];
	return 0;
}

/* A haspqer that leaves input unread resets the socket after its last word. */
static void
read_answer(int socket, char *answer, size_t size)
{
	size_t used = 0;
	ssize_t n;

	while ((n = read(socket, answer + used, size - 1 - used)) > 0)
		used += (size_t)n;
	answer[used] = '\0';
	answer[strcspn(answer, "\n")] = '\0';
}

static json_t *
conclude(struct queuer *queuer, struct error *error)
{
	char answer[sizeof(error->text)];
	json_t *receipt;

	shutdown(queuer->socket, SHUT_WR);
	read_answer(queuer->socket, answer, sizeof(answer));
	io_close(&queuer->socket);
	process_wait(queuer->pid);
	queuer->pid = 0;
	if ((receipt = json_loads(answer, 0, NULL)) != NULL)
		return receipt;
	queuer->vanished = *answer == '\0';
	if (queuer->vanished)
		error_set(error, "haspqer ended without an answer");
	else if (strncmp(answer, COMPLAINT, strlen(COMPLAINT)) == 0)
		error_set(error, "%s", answer + strlen(COMPLAINT));
	else
		error_set(error, "%s", answer);
	return NULL;
}

int
queuer_put(
    struct queuer *queuer, const struct record *card, struct error *error)
{
	queuer->used += queue_encode_card(queuer->buffer + queuer->used, card);
	if (queuer->used + QUEUE_CARD_SIZE < sizeof(queuer->buffer))
		return 0;
	if (io_write(queuer->socket, queuer->buffer, queuer->used) == -1) {
		json_decref(conclude(queuer, error));
		return -1;
	}
	queuer->used = 0;
	return 0;
}

json_t *
queuer_commit(struct queuer *queuer, const json_t *wishes, struct error *error)
{
	char *text = json_dumps(wishes, JSON_COMPACT);

	/* If a write fails, haspqer's answer says why. */
	queuer->buffer[queuer->used++] = QUEUE_END;
	if (text != NULL &&
	    io_write(queuer->socket, queuer->buffer, queuer->used) == 0)
		io_write(queuer->socket, text, strlen(text));
	free(text);
	return conclude(queuer, error);
}

void
queuer_abandon(struct queuer *queuer)
{
	struct error expected;

	if (queuer->pid != 0)
		json_decref(conclude(queuer, &expected));
}
