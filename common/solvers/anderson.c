#include "solvers/anderson.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>

/* A difference of residuals adds nothing if the newer ones leave less than this of its square. */
static const double DEPENDENT = 1e-6;

static double dot(const double *a, const double *b, const double *weight, int size)
{
    double sum = 0;
    for (int i = 0; i < size; i++)
        sum += weight[i] * weight[i] * a[i] * b[i];
    return sum;
}

static void subtract(double *from, double factor, const double *part, int size)
{
    for (int i = 0; i < size; i++)
        from[i] -= factor * part[i];
}

static void remember(Anderson *anderson, const double *z, const double *image)
{
    int size = anderson->size;
    if (!anderson->image) {
        anderson->image = allocate((int64_t)ANDERSON_DEPTH * size, sizeof *z);
        anderson->residual = allocate((int64_t)ANDERSON_DEPTH * size, sizeof *z);
    }
    anderson->count += anderson->count < ANDERSON_DEPTH;
    size_t older = (size_t)(anderson->count - 1) * size * sizeof *z;
    memmove(anderson->image + size, anderson->image, older);
    memmove(anderson->residual + size, anderson->residual, older);
    for (int i = 0; i < size; i++) {
        anderson->image[i] = image[i];
        anderson->residual[i] = image[i] - z[i];
    }
}

/* The least squares are solved by Gram and Schmidt, on the differences from the newest iterate. */
void anderson_advance(Anderson *anderson, double *z, const double *image, const double *weight)
{
    remember(anderson, z, image);
    int64_t size = anderson->size;
    int n = anderson->size;
    double *images = duplicate(anderson->image, anderson->count * size, sizeof *z);
    double *residuals = duplicate(anderson->residual, anderson->count * size, sizeof *z);
    double square[ANDERSON_DEPTH] = {0};
    memcpy(z, image, n * sizeof *z);
    for (int k = 1; k < anderson->count; k++) {
        double *f = images + k * size, *r = residuals + k * size;
        subtract(f, 1, images, n);
        subtract(r, 1, residuals, n);
        double whole = dot(r, r, weight, n);
        for (int j = 1; j < k; j++) {
            double along = square[j] > 0 ? dot(r, residuals + j * size, weight, n) / square[j] : 0;
            subtract(f, along, images + j * size, n);
            subtract(r, along, residuals + j * size, n);
        }
        double left = dot(r, r, weight, n);
        square[k] = left > DEPENDENT * whole ? left : 0;
        if (square[k] > 0)
            subtract(z, dot(r, residuals, weight, n) / square[k], f, n);
    }
    free(images);
    free(residuals);
}

void anderson_free(Anderson *anderson)
{
    free(anderson->image);
    free(anderson->residual);
}
