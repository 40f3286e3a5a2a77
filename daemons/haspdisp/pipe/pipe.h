/* The pipe to haspmain, as notice.h describes it. */
#ifndef HASPDISP_PIPE_H
#define HASPDISP_PIPE_H

void pipe_open(void);

/* Answers haspmain's "turn", behind the requests that its notices led to. */
void pipe_run(void);

#endif
