// Eigen hands the BLAS a leading dimension of 0 for a matrix without rows, such as a rank's rows
// of a tiny mesh, and the BLAS then prints a complaint. The linker sends Eigen's calls through
// here.

// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {

void __real_dgemv_(const char*, const int*, const int*, const double*, const double*, const int*,
                   const double*, const int*, const double*, double*, const int*);

void __wrap_dgemv_(const char* transposed, const int* rows, const int* columns, const double* alpha,
                   const double* A, const int* stride, const double* x, const int* x_step,
                   const double* beta, double* y, const int* y_step) {
  if (*rows > 0 && *columns > 0)
    __real_dgemv_(transposed, rows, columns, alpha, A, stride, x, x_step, beta, y, y_step);
}
}
// NOLINTEND(bugprone-reserved-identifier)
