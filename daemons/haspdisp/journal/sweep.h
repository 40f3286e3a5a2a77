/* Ageing: kept outputs, old job records, and jobs that will never end. */
#ifndef HASPDISP_SWEEP_H
#define HASPDISP_SWEEP_H

void sweep_run(void);

#endif
