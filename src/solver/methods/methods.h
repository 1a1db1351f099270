/* The methods of the five papers. docs/methods.md describes and measures them. */
#pragma once

#include "solver/solve.h"

extern const StkMethod stk_method_priority_list;

/* Mantawy 1997 */
extern const StkMethod stk_method_annealing;
extern const StkMethod stk_method_tabu;
extern const StkMethod stk_method_tabu_advanced;
extern const StkMethod stk_method_genetic;
extern const StkMethod stk_method_annealing_tabu;
extern const StkMethod stk_method_genetic_tabu;
extern const StkMethod stk_method_genetic_annealing_tabu;

/* Sudhakaran and Raj 2010 */
extern const StkMethod stk_method_memetic;

/* Li et al. 2009 */
extern const StkMethod stk_method_immune;
extern const StkMethod stk_method_immune_tabu;

/* Lakshmi and Vasantharathna 2013 */
extern const StkMethod stk_method_clonal;

/* Wu et al. 2017 */
extern const StkMethod stk_method_mpl;
extern const StkMethod stk_method_mpl_css;
