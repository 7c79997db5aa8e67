#pragma once

#include <Plugin.h>
#include <wellcentered.h>

#include <chrono>
#include <string>
#include <vector>

class GModel;

namespace wc {

// What both plugins share: named options, and the reporting of failures.
class Plugin : public GMSH_PostPlugin {
public:
  std::string getAuthor() const override { return "WellCentered " + std::string(wc_version()); }
  std::string getCopyright() const override { return "The WellCentered project"; }
  int getNbOptions() const override { return static_cast<int>(numbers.size()); }
  StringXNumber *getOption(int index) override { return &numbers[index]; }
  int getNbOptionsStr() const override { return static_cast<int>(texts.size()); }
  StringXString *getOptionStr(int index) override { return &texts[index]; }
  PView *execute(PView *selected) final;

  // Runs on the current model, and returns whether that went well.
  bool succeeds(PView *selected = nullptr);

  void resetOptions();

protected:
  // Returns the view that it made, if any. Throws Failure.
  virtual PView *work(GModel &model, PView *selected) = 0;

  void addNumber(const char *name, double value, const char *help);
  void addText(const char *name, const char *help, const char *value = "");
  void addCoordinateSystem();
  std::string optionsHelp() const;

  double number(const std::string &name) const;
  int integer(const std::string &name) const;
  bool flag(const std::string &name) const;
  const std::string &text(const std::string &name) const;
  int coordinateSystem() const;

  // As ONELAB numbers, for GetNumber("WellCentered/...").
  static void publish(const std::string &name, double value);
  static void publish(const wc_summary &summary);

  bool modelIsTouched = false; // by the current run

private:
  std::vector<StringXNumber> numbers;
  std::vector<double> defaults;
  std::vector<std::string> defaultTexts;
  std::vector<StringXString> texts;
  PView *made = nullptr;
  std::chrono::steady_clock::time_point finished;
};

Plugin *newOptimizerPlugin();
Plugin *newQualityPlugin();

// "221 of 1806 triangles not well-centered, h/R >= ..."
std::string describe(const wc_summary &summary);

} // namespace wc
