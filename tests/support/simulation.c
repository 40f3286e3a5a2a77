/* The simulated line, and the clock. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "prng.h"
#include "simulation.h"

#define FRAME_ROOM 2048
#define IN_FLIGHT 32
#define PATIENCE_MS (4 * 3600 * 1000)
#define STEPS_MAX 1000000
#define CALM_BITS_PER_SECOND 9600

/*
 * An acknowledgement has no count, so nothing can tell an old one from a new
 * if the line holds things up again while the ends are still recovering.
 */
#define RECOVERY_MS 20000

struct parcel {
	uint64_t due;
	size_t size;
	uint8_t bytes[FRAME_ROOM];
};

struct line {
	struct simulation *s;
	struct channel {
		struct parcel parcels[IN_FLIGHT];
		size_t first, count;
		uint64_t last_due;
		uint64_t
		    lost_due; /* when the last lost frame would have come */
	} channels[2];	      /* by the role that sends */
	unsigned latency_ms, fault_percent;
	uint64_t steady_until, bits;
};

static unsigned
roll(struct line *line, unsigned limit)
{
	return prng_below(&line->s->random, limit);
}

static void
show(const struct owner *o, const char *verb, const uint8_t *bytes, size_t size)
{
	if (!o->simulation->scenario.verbose)
		return;
	printf("%8" PRIu64 " %s %s", o->simulation->now,
	    o->options.role == LINK_HOST ? "host" : "station", verb);
	for (size_t i = 0; i < size && i < 16; i++)
		printf(" %02x", bytes[i]);
	printf(" (%zu)\n", size);
}

static void
call(struct line *line)
{
	struct simulation *s = line->s;
	bool goes_on =
	    s->scenario.dedicated && s->outcome.calls > 0 && !s->host_gave_up;

	s->hung_up = s->host_gave_up = false;
	s->false_ack = s->scenario.weather == HOSTILE;
	s->outcome.calls++;
	for (size_t i = 0; i < 2; i++) {
		line->channels[i].first = line->channels[i].count = 0;
		line->channels[i].last_due = 0;
		if (!goes_on)
			owner_call(&s->owners[i]);
	}
	if (goes_on)
		owner_call_again(&s->owners[LINK_STATION]);
}

static void
post(struct channel *c, const uint8_t *bytes, size_t size, uint64_t due)
{
	struct parcel *parcel = &c->parcels[(c->first + c->count) % IN_FLIGHT];

	if (c->count == IN_FLIGHT || size == 0)
		return;
	c->count++;
	parcel->due = c->last_due = due > c->last_due ? due : c->last_due;
	parcel->size = size;
	memcpy(parcel->bytes, bytes, size);
}

static uint64_t
stall(struct line *line)
{
	uint64_t ms = roll(line, 9000);

	if (line->s->now < line->steady_until)
		return 0;
	if (line->s->scenario.weather != HOSTILE)
		line->steady_until = line->s->now + ms + RECOVERY_MS;
	return ms;
}

/* A bare line has no check, so there only a frame's end can be lost. */
static void
mistreat(struct line *line, struct owner *o, const uint8_t *bytes, size_t size)
{
	struct channel *c = &line->channels[o->options.role];
	uint64_t due = line->s->now + line->latency_ms;
	uint8_t copy[FRAME_ROOM];
	unsigned fault = roll(line, 40);

	memcpy(copy, bytes, size);
	if (fault < 21) {
		c->lost_due = due;
		line->s->false_ack |=
		    line->channels[o->peer->options.role].count > 0;
	}
	if (fault < 9)
		return;
	if (fault < 21 && o->options.wire)
		copy[roll(line, (unsigned)size)] ^=
		    (uint8_t)(1 << roll(line, 8));
	else if (fault < 21)
		size = roll(line, (unsigned)size);
	else if (fault < 28) {
		post(c, copy, size, due);
		if (line->s->scenario.weather == HOSTILE)
			due += roll(line, 3000);
	} else if (fault < (line->s->scenario.dedicated ? 35U : 39U))
		due += stall(line);
	else
		line->s->hung_up = true;
	post(c, copy, size, due);
}

static void
transmit(struct line *line, struct owner *o, const uint8_t *bytes, size_t size)
{
	struct simulation *s = line->s;
	struct channel *c = &line->channels[o->options.role];
	uint64_t due = s->now + line->latency_ms;

	show(o, "sends", bytes, size);
	s->false_ack |= s->now < line->channels[o->peer->options.role].lost_due;
	if (s->scenario.weather == CALM) {
		owner_audit(o, bytes, size);
		line->bits += 8 * size * 1000;
		post(
		    c, bytes, size, s->now + line->bits / CALM_BITS_PER_SECOND);
		line->bits %= CALM_BITS_PER_SECOND;
	} else if (roll(line, 100) < line->fault_percent)
		mistreat(line, o, bytes, size);
	else {
		size_t split = roll(line, (unsigned)size);

		post(c, bytes, split, due);
		post(c, bytes + split, size - split, due + roll(line, 2));
	}
}

static void
deliver(struct line *line, struct owner *o)
{
	struct channel *c = &line->channels[o->peer->options.role];
	uint64_t now = line->s->now;

	for (; c->count > 0 && c->parcels[c->first].due <= now; c->count--) {
		const struct parcel *p = &c->parcels[c->first];

		show(o, "gets", p->bytes, p->size);
		for (size_t used = 0; used < p->size && !line->s->hung_up;) {
			used += link_input(
			    o->link, p->bytes + used, p->size - used, now);
			owner_take_events(o);
		}
		c->first = (c->first + 1) % IN_FLIGHT;
	}
}

/* With no news, an owner keeps the turn for a while. */
static void
take_turn(struct line *line, struct owner *o)
{
	struct simulation *s = line->s;
	const uint8_t *frame;
	size_t size;

	owner_work(o);
	if (o->speak_at == 0)
		o->speak_at = s->now + 1 +
		    (s->scenario.weather == CALM || roll(line, 2) == 0 ?
			    0 :
			    roll(line, 2000));
	if (o->speak_at > link_answer_by(o->link))
		o->speak_at = link_answer_by(o->link);
	if (s->scenario.weather != CALM && !link_has_news(o->link) &&
	    s->now < o->speak_at)
		return;
	if (!link_has_turn(o->link))
		return;
	o->speak_at = 0;
	size = link_output(o->link, s->now, &frame);
	if (size > 0)
		transmit(line, o, frame, size);
	else
		o->speak_at = s->now + 1000;
	owner_take_events(o);
}

static void
run_owner(struct line *line, struct owner *o)
{
	deliver(line, o);
	if (line->s->now >= link_deadline(o->link)) {
		link_tick(o->link, line->s->now);
		owner_take_events(o);
	}
	if (!line->s->hung_up && link_has_turn(o->link))
		take_turn(line, o);
}

static uint64_t
next_moment(const struct line *line, const struct owner *o)
{
	const struct channel *c = &line->channels[o->peer->options.role];
	uint64_t next = link_deadline(o->link);

	if (link_has_turn(o->link) && o->speak_at < next)
		next = o->speak_at;
	if (c->count > 0 && c->parcels[c->first].due < next)
		next = c->parcels[c->first].due;
	return next;
}

static void
set_up(struct line *line)
{
	static const size_t sizes[] = { 100, 128, 256, 400, 512 };
	static const uint8_t signon[] = { 0x61, 0x5c, 0xe2, 0xc9, 0xc7, 0xd5,
		0xd6, 0xd5 };
	struct simulation *s = line->s;
	bool calm = s->scenario.weather == CALM;
	struct link_options options = { .protocol = s->scenario.protocol,
		.wire = true,
		.transparent = true,
		.block_size = 400 };

	if (!calm) {
		options.wire =
		    s->scenario.weather == HOSTILE || roll(line, 2) == 0;
		options.transparent = roll(line, 4) != 0;
		options.compress = roll(line, 2) == 0;
		options.between_stations = roll(line, 4) == 0;
		options.block_size = sizes[roll(line, 5)];
		options.tabs = roll(line, 4) == 0;
	}
	memset(options.signon, EBCDIC_BLANK, sizeof(options.signon));
	memcpy(options.signon, signon, sizeof(signon));
	options.dedicated = options.habits.restarts = s->scenario.dedicated;
	options.between_stations &= !options.dedicated;
	line->latency_ms = roll(line, 150);
	line->fault_percent = roll(line, 25);
	line->steady_until = line->bits = 0;
	for (size_t i = 0; i < 2; i++) {
		options.role = (enum link_role)i;
		s->owners[i] = (struct owner){ s, &s->owners[1 - i], options,
			.link = NULL };
		owner_plan(&s->owners[i]);
	}
}

static void
hang_up(struct simulation *s)
{
	for (size_t i = 0; i < 2; i++) {
		const struct link_counters *c =
		    link_counters(s->owners[i].link);

		s->outcome.duplicates += c->duplicates;
		s->outcome.timeouts += c->timeouts;
	}
}

static void
step(struct line *line)
{
	struct simulation *s = line->s;
	uint64_t a, b;

	run_owner(line, &s->owners[LINK_STATION]);
	run_owner(line, &s->owners[LINK_HOST]);
	if (s->hung_up) {
		hang_up(s);
		call(line);
	}
	a = next_moment(line, &s->owners[LINK_STATION]);
	b = next_moment(line, &s->owners[LINK_HOST]);
	if (a > s->now && b > s->now)
		s->now = a < b ? a : b;
}

struct outcome
simulate(const struct scenario *scenario)
{
	static struct line line;
	static struct simulation s;
	unsigned steps = 0;

	s = (struct simulation){ .scenario = *scenario,
		.random = scenario->seed };
	line.s = &s;
	set_up(&line);
	call(&line);
	while (s.outcome.fault == NULL && !s.owners[LINK_STATION].signed_off) {
		step(&line);
		if (s.now > PATIENCE_MS || ++steps > STEPS_MAX)
			s.outcome.fault = "the work was never finished";
	}
	hang_up(&s);
	s.outcome.ms = s.now;
	link_free(s.owners[LINK_STATION].link);
	link_free(s.owners[LINK_HOST].link);
	return s.outcome;
}
