/* The parts of model_read() and model_write() that have files of their own. */
#ifndef MODEL_MODEL_FILES_H
#define MODEL_MODEL_FILES_H

#include "io/members.h"
#include "model/model.h"

extern const Member observation_members[];

void wells_file_read(const Input *input, Model *model);
void wells_file_write(Output *output, const Model *model);
void controls_read(const Input *input, Model *model);
void groups_file_read(const Input *input, Model *model);
void groups_file_write(Output *output, const Model *model);
void tracers_file_read(const Input *input, Model *model);
void tracers_file_write(Output *output, const Model *model);
void observations_read(const Input *input, Model *model);
void props_file_read(const Input *input, Model *model);
void props_file_write(Output *output, const Model *model);

#endif
