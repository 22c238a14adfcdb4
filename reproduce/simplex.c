#include "simplex.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Places on the line from the centre of the other vertices (0) to the worst one (1).
#define REFLECTION (-1.0)
#define EXPANSION (-2.0)
#define CONTRACTION 0.5

typedef struct {
    double point[SIMPLEX_MAX_DIMENSION];
    double cost;
} vertex;

typedef struct {
    simplex_search search; // Its evaluations are those left.
    vertex vertices[SIMPLEX_MAX_DIMENSION + 1];
} simplex;

static void evaluate(simplex *self, vertex *corner)
{
    corner->cost = INFINITY;
    if (self->search.evaluations > 0) {
        self->search.evaluations--;
        corner->cost = self->search.cost(self->search.context, corner->point);
    }
}

static vertex try_between(simplex *self, const vertex *from, const vertex *to, double share)
{
    vertex corner = *from;
    for (size_t i = 0; i < self->search.dimension; i++)
        corner.point[i] += share * (to->point[i] - from->point[i]);
    evaluate(self, &corner);
    return corner;
}

static int compare_costs(const void *a, const void *b)
{
    double left = ((const vertex *)a)->cost;
    double right = ((const vertex *)b)->cost;
    return (left > right) - (left < right);
}

static void step(simplex *self)
{
    size_t n = self->search.dimension;
    vertex *vertices = self->vertices;
    qsort(vertices, n + 1, sizeof *vertices, compare_costs);
    vertex centre = {0};
    for (size_t v = 0; v < n; v++)
        for (size_t i = 0; i < n; i++)
            centre.point[i] += vertices[v].point[i] / (double)n;

    vertex *worst = &vertices[n];
    vertex reflected = try_between(self, &centre, worst, REFLECTION);
    if (reflected.cost < vertices[0].cost) {
        vertex expanded = try_between(self, &centre, worst, EXPANSION);
        *worst = expanded.cost < reflected.cost ? expanded : reflected;
        return;
    }
    if (reflected.cost < vertices[n - 1].cost) {
        *worst = reflected;
        return;
    }
    const vertex *better = reflected.cost < worst->cost ? &reflected : worst;
    vertex contracted = try_between(self, &centre, better, CONTRACTION);
    if (contracted.cost < better->cost) {
        *worst = contracted;
        return;
    }
    for (size_t v = 1; v <= n; v++)
        vertices[v] = try_between(self, &vertices[0], &vertices[v], CONTRACTION);
}

void simplex_run(const simplex_search *search)
{
    simplex self = {.search = *search};
    for (size_t v = 0; v <= search->dimension; v++) {
        memcpy(self.vertices[v].point, search->start, search->dimension * sizeof(double));
        if (v > 0)
            self.vertices[v].point[v - 1] += search->edge;
        evaluate(&self, &self.vertices[v]);
    }
    while (self.search.evaluations > 0)
        step(&self);
}
