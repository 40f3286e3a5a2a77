#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "endpoint.h"

int
endpoint_parse(const char *text, struct endpoint *endpoint, struct error *error)
{
	const int bracket = *text == '[';
	const char *host = text + bracket;
	const size_t length = strcspn(host, bracket ? "] " : ":/[] \t");
	const char *port = host + length + (bracket && host[length] == ']');

	if (!bracket && strchr(text, ':') != strrchr(text, ':'))
		return error_set(error,
		    "an IPv6 address is written in brackets, as [::1]:3780");
	if (length == 0 || length >= sizeof(endpoint->host) || *port != ':')
		return error_set(
		    error, "a host and a port are needed, as 127.0.0.1:3780");
	snprintf(
	    endpoint->host, sizeof(endpoint->host), "%.*s", (int)length, host);
	endpoint->port = (uint16_t)strtonum(port + 1, 1, UINT16_MAX, NULL);
	if (endpoint->port == 0)
		return error_set(error, "a port is a number from 1 to 65535");
	return 0;
}

void
endpoint_resolve(
    const struct endpoint *endpoint, int flags, struct addresses *found)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM,
		.ai_flags = flags | AI_NUMERICSERV };
	struct addrinfo *list;
	char port[8];

	memset(found, 0, sizeof(*found));
	snprintf(port, sizeof(port), "%u", endpoint->port);
	found->failure = getaddrinfo(endpoint->host, port, &hints, &list);
	if (found->failure != 0)
		return;
	for (const struct addrinfo *a = list;
	     a != NULL && found->count < ENDPOINT_ADDRESSES; a = a->ai_next) {
		memcpy(
		    &found->address[found->count], a->ai_addr, a->ai_addrlen);
		found->length[found->count++] = a->ai_addrlen;
	}
	freeaddrinfo(list);
}
