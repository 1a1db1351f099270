#pragma once

void add_sharing_tests(void);
