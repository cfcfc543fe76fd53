/* Kahan's summation, so that rounding in the sum is not mistaken for a loss of water. */

double compensated_sum(int count, const double *values)
{
  double sum = 0.0, lost = 0.0;
  for (int i = 0; i < count; i++) {
    double term = values[i] - lost;
    double next = sum + term;
    lost = (next - sum) - term;
    sum = next;
  }
  return sum;
}
