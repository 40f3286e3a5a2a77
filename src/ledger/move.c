/* What takes a job and its tries together from one state to another. */
#include <assert.h>

#include "records.h"

#define TO(state) (1U << JOB_##state)
#define TO_OVER (TO(DELIVERED) | TO(CANCELLED) | TO(REFUSED) | TO(LOST))
#define TO_UNSENT (TO(QUEUED) | TO(HELD) | TO(CANCELLED) | TO(LOST))

/* records.h says what causes each. */
static const unsigned moves[JOB_STATES] = {
	[JOB_QUEUED] = TO_UNSENT | TO(SENDING),
	[JOB_HELD] = TO_UNSENT,
	[JOB_SENDING] = TO_UNSENT | TO(ENDING),
	[JOB_ENDING] = TO_UNSENT | TO(DOUBT) | TO(SENT),
	[JOB_DOUBT] = TO_UNSENT | TO(SENT),
	[JOB_SENT] = TO_OVER | TO(OUTPUT_HELD) | TO(QUEUED),
	[JOB_OUTPUT_HELD] = TO_OVER | TO(SENT),
	[JOB_DELIVERED] = TO(SENT),
	[JOB_CANCELLED] = TO(SENT),
	[JOB_REFUSED] = TO(SENT),
	[JOB_LOST] = TO(SENT),
};

/* A new state ends the old note. */
void
job_move(struct ledger *l, struct job *job, enum job_state state)
{
	assert((moves[job->state] & 1U << state) != 0);
	job_set_state(l, job, state);
	if (job->try != NULL)
		try_relist(l, job->try);
	job->given_up = false;
	l->ended += state >= JOB_DELIVERED;
	l->again = true;
	job_clear_note(l, job);
	job_changed(l, job);
	if (state > JOB_SENT || state < JOB_SENDING)
		job_pin(l, job, false);
	if (state > JOB_DOUBT)
		deck_release(l, job->deck);
}

void
job_drop_tries(struct ledger *l, struct job *job)
{
	while (!TAILQ_EMPTY(&job->tries))
		try_free(l, TAILQ_FIRST(&job->tries));
}

void
job_forget(struct ledger *l, struct job *job)
{
	job_drop_tries(l, job);
	job_free(l, job);
}
