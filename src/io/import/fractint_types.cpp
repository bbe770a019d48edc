#include "io/import/fractint_types.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {
namespace {

constexpr std::string_view plain_view = "-2/2/-1.5/1.5";
constexpr std::string_view mandel_view = "-2.5/1.5/-1.5/1.5";
constexpr std::string_view wide_view = "-4/4/-3/3";
constexpr std::string_view wider_view = "-8/8/-6/6";
/// How most types of the Mandelbrot kind begin. `initorbit` replaces the pixel in it.
constexpr std::string_view usual_start = "z=pixel+p1";

// clang-format off
constexpr auto fractint_types = std::to_array<FractintType>({
    {"formula", ""},
    {"mandel", "z=pixel+p1:z=z^2+pixel", "0", mandel_view},
    {"julia", "z=pixel:z=z^2+p1", "0.3/0.6"},
    {"mandel4", "z=pixel+p1:z=z^2,if({}),z=z^2+pixel,endif"},
    {"julia4", "z=pixel:z=z^2,if({}),z=z^2+p1,endif", "0.6/0.55"},
    {"manzpower", "z=pixel+p1:z=z^p2+pixel", "0/0/2/0", mandel_view},
    {"julzpower", "z=pixel:z=z^p2+p1", "0.3/0.6/2/0"},
    {"burning-ship", "z=pixel+p1:z=conj(abs(z)^p2)+pixel", "0/0/2", "-2.5/1.5/-1.2/1.8"},
    {"manzzpwr", "z=pixel+p1:z=z^z+z^trunc(real(p2))+pixel", "0/0/2", mandel_view},
    {"julzzpwr", "z=pixel:z=z^z+z^trunc(real(p2))+p1", "-0.3/0.3/2"},
    {"lambda", "z=pixel:z=p1*z*(1-z)", "0.85/0.6"},
    {"mandellambda", "z=0.5+p1:z=pixel*z*(1-z)", "0", "-3/5/-3/3"},
    {"mandelfn", "z=pixel+p1:w=z,z=pixel*fn1(z),{}", "0", wider_view, 0},
    {"lambdafn", "z=pixel:w=z,z=p1*fn1(z),{}", "1/0.4", plain_view, 0},
    {"fn(z)+fn(pix)", "z=pixel+p1:z=fn1(z)+p2*fn2(pixel)", "0/0/1/0", "-3.6/3.6/-2.7/2.7", 64},
    {"fn*z+z", "z=pixel:z=p1*fn1(z)*z+p2*z", "1/0/1/0", wide_view, 64},
    {"fn+fn", "z=pixel:z=p1*fn1(z)+p2*fn2(z)", "1/0/1/0", wide_view, 64},
    {"fn*fn", "z=pixel:z=fn1(z)*fn2(z)", "0", wide_view, 64},
    {"fn(z*z)", "z=pixel:z=fn1(z^2)", "0", wide_view},
    {"sqr(fn)", "z=pixel:z=fn1(z)^2", "0", wide_view, 64},
    {"sqr(1/fn)", "z=pixel:z=1/fn1(z)^2", "0", wide_view, 64},
    {"manfn+zsqrd", "z=pixel+p1:z=fn1(z)+z^2+pixel", "0", mandel_view},
    {"julfn+zsqrd", "z=pixel:z=fn1(z)+z^2+p1", "-0.5/0.5"},
    {"manfn+exp", "z=pixel+p1:z=fn1(z)+exp(z)+pixel", "0", wider_view},
    {"julfn+exp", "z=pixel:z=fn1(z)+exp(z)+p1", "0", wide_view},
    {"mandel(fn||fn)", "z=pixel+p1:if(|z|<p2),z=fn1(z),else,z=fn2(z),endif,z=z+pixel", "0/0/0.5", wide_view, 64},
    {"julia(fn||fn)", "z=pixel:if(|z|<p2),z=fn1(z),else,z=fn2(z),endif,z=z+p1", "0/0/8", wide_view, 64},
    {"manlam(fn||fn)", "z=pixel+p1:if(|z|<p2),z=fn1(z),else,z=fn2(z),endif,z=pixel*z", "0/0/10", wide_view, 64},
    {"lambda(fn||fn)", "z=pixel:if(|z|<p2),z=fn1(z),else,z=fn2(z),endif,z=p1*z", "1/0.1/1", wide_view, 64},
    {"barnsleym1", "z=pixel+p1:z=(z+1-2*(real(z)>=0))*pixel"},
    {"barnsleyj1", "z=pixel:z=(z+1-2*(real(z)>=0))*p1", "0.6/1.1"},
    {"barnsleym2", "z=pixel+p1:z=(z+1-2*(imag(z*pixel)>=0))*pixel"},
    {"barnsleyj2", "z=pixel:z=(z+1-2*(imag(z*p1)>=0))*p1", "0.6/1.1"},
    {"barnsleym3", "z=pixel+p1:z=z^2-1+(real(z)<=0)*real(z)*pixel"},
    {"barnsleyj3", "z=pixel:z=z^2-1+(real(z)<=0)*real(z)*p1", "0.6/1.1"},
    {"sierpinski", "z=pixel:up=imag(z)>0.5,z=2*z-up*(0,1)-(1-up)*(real(z)>0.5)", "0", "-1.333333/2.133333/-0.9/1.7", 127},
    {"spider", "z=pixel+p1,w=pixel:z=z^2+w,w=w/2+z", "0", mandel_view},
    {"manowar", "z=pixel+p1,w=pixel:v=z,z=z^2+w+pixel,w=v", "0", mandel_view},
    {"manowarj", "z=w=pixel:v=z,z=z^2+w+p1,w=v", "0", mandel_view},
    {"tetrate", "z=pixel+p1:z=pixel^z"},
    {"marksmandel", "z=pixel+p1,k=z^(trunc(real(p2))-1):z=k*z^2+pixel", "0/0/1"},
    {"marksjulia", "z=pixel:z=p1^(trunc(real(p2))-1)*z^2+p1", "0.1/0.9/1"},
    {"cmplxmarksmand", "z=pixel+p1:z=pixel^(p2-1)*z^2+pixel", "0/0/1/0"},
    {"cmplxmarksjul", "z=pixel:z=p1^(p2-1)*z^2+p1", "0.3/0.6/1/0"},
    {"marksmandelpwr", "z=pixel+p1,k=z^(z-1):z=k*fn1(z)+pixel", "0", mandel_view},
    {"tim's_error", "z=pixel+p1,k=z^(z-1):w=fn1(z),x=real(w*k),z=x+flip(x*imag(k)-imag(w)*real(k))+pixel", "0", "-2.9/4.3/-2.7/2.7"},
    {"phoenix", "z=pixel,a=real(p1),b=imag(p1),w=0:v=z,z={}+b*w,w=v", "0.56667/-0.5/0"},
    {"mandphoenix", "z=pixel+p1,a=real(pixel),b=imag(pixel),w=0:v=z,z={}+b*w,w=v", "0", mandel_view},
    {"phoenixcplx", "z=pixel,a=p1,w=0:v=z,z={}+p2*w,w=v", "0.2/0/0.3/0"},
    {"mandphoenixclx", "z=pixel+p1,a=pixel,w=0:v=z,z={}+p2*w,w=v", "0/0/0.5/0", mandel_view},
    {"magnet1m", "z=p1:z=((z^2+pixel-1)/(2*z+pixel-2))^2,|z-1|>=1/32768&&", "0", wide_view, 100},
    {"magnet1j", "z=pixel:z=((z^2+p1-1)/(2*z+p1-2))^2,|z-1|>=1/32768&&", "0", wider_view, 100},
    {"magnet2m", "z=p1,a=pixel-1,b=pixel-2:z=((z^3+3*a*z+a*b)/(3*z^2+3*b*z+a*b+1))^2,|z-1|>=1/32768&&", "0", "-1.5/3.7/-1.95/1.95", 100},
    {"magnet2j", "z=pixel,a=p1-1,b=p1-2:z=((z^3+3*a*z+a*b)/(3*z^2+3*b*z+a*b+1))^2,|z-1|>=1/32768&&", "0", wider_view, 100},
    // In these z is the power of the orbit's point, since that is what Fractint colours by.
    {"newton", "w=pixel,n={}:z=w^n,w=w-(z-1)/(n*w^(n-1)),|z-1|>=0.3*pi/n", "3", plain_view, 0},
    {"newtbasin", "z=pixel,n={}:w=z^n,z=z-(w-1)/(n*z^(n-1)),|w-1|>=0.3*pi/n", "3", plain_view, 0},
    {"complexnewton", "w=pixel:v=w^(p1-1),z=v*w,w=w-(z-p2)/(p1*v),|z-p2|>=0.001", "3/0/1/0", plain_view, 0},
    {"popcornjul", "z=pixel:x=real(z),y=imag(z),z=z-p1*fn1(y+fn2({}*y))-flip(p1*fn3(x+fn4({}*x)))", "0.05/0/3/0", "-3/3/-2.25/2.25"},
});
// clang-format on

/// A number as Fractint's syntax reads it, with no exponent.
std::string plain_number(double value) {
  return value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{:.12f}", value);
}

std::string bailout_test(const EntryCommands& settings, double usual) {
  static const std::map<std::string_view, std::string_view> tests{{"mod", "|z|<{}"},
                                                                  {"real", "|real(z)|<{}"},
                                                                  {"imag", "|imag(z)|<{}"},
                                                                  {"or", "|real(z)|<{}&&|imag(z)|<{}"},
                                                                  {"and", "(|real(z)|<{}|| |imag(z)|<{})"},
                                                                  {"manh", "|abs(real(z))+abs(imag(z))|<{}"},
                                                                  {"manr", "|real(z)+imag(z)|<{}"}};
  const auto test = tests.find(settings.text("bailoutest", "mod"));
  if (test == tests.end())
    throw ValueError(fmt::format("bailoutest={} is not known; use mod, real, imag, or, and, manh or manr",
                                 quoted_text(settings.text("bailoutest"))));
  return replace_all(std::string(test->second), "{}", plain_number(settings.bailout(usual)));
}

/// mandelfn and lambdafn test w, which is z before the step, in a way that suits their function.
std::string test_before_step(const EntryCommands& settings) {
  const std::string_view function = split(settings.text("function", "sin"), '/').front();
  const bool is_old = settings.release() < 1800 && settings.text("float").starts_with('y');
  const std::string bailout = plain_number(settings.bailout(is_old ? 2500 : 64));
  if (function == "exp")
    return fmt::format("abs(real(w))<{}&&abs(imag(w))<{}&&(real(w)<{}||cos(imag(w))<0)",
                       settings.release() > 2002 ? 8 : 640, settings.release() > 2002 ? 1000 : 100'000'000, bailout);
  if (has_word(settings.type() == "lambdafn" ? "sin cosxx cos" : "sin cosxx", function)) return "|imag(w)|<" + bailout;
  return has_word("sinh cosh", function) ? "|real(w)|<" + bailout
                                         : fmt::format("|real(w)|<{0}&&|imag(w)|<{0}", bailout);
}

/// For two colourings of the inside, Fractint starts some types one step earlier.
bool starts_earlier(const FractintType& type, const EntryCommands& settings) {
  return settings.text("inside").starts_with("bof") && has_word("mandel mandel4 manowar spider manfn+zsqrd", type.name);
}

std::string variable_part(const FractintType& type, const EntryCommands& settings) {
  const std::vector<Decimal> parameters = settings.numbers("params", type.parameters, 5);
  const auto whole = [&](std::size_t i) { return static_cast<int>(std::clamp(parameters[i].narrow(), -1e6, 1e6)); };
  if (type.name.ends_with("fn")) return test_before_step(settings);
  if (type.name.ends_with('4')) return bailout_test(settings, type.bailout);
  if (type.name == "popcornjul") return settings.release() <= 1960 ? "3" : "p2";
  if (type.name.starts_with("newt")) return std::to_string(whole(0) < 2 ? 3 : whole(0));
  const int degree = whole(type.name.ends_with("phoenix") ? 2 : 4);
  return degree >= 2    ? fmt::format("z^{}*(z+a)", degree - 1)
         : degree <= -3 ? fmt::format("z^{}*(z^2+a)", -degree - 2)
                        : "z^2+a";
}

}  // namespace

const FractintType& fractint_type(const EntryCommands& settings) {
  const auto* found = std::ranges::find(fractint_types, settings.type(), &FractintType::name);
  if (found == fractint_types.end())
    throw ValueError(fmt::format(
        "type {} cannot be drawn; choose an entry of type formula, or of an escape-time type such as mandel",
        quoted_text(settings.type())));
  return *found;
}

int uncounted_steps(const FractintType& type, const EntryCommands& settings) {
  return starts_earlier(type, settings) || type.name == "julia" ? 1 : 0;
}

std::string statements_of(const FractintType& type, const EntryCommands& settings) {
  std::string text(type.statements);
  if (text.find("{}") != std::string::npos) text = replace_all(text, "{}", variable_part(type, settings));
  if (starts_earlier(type, settings)) {
    text.replace(0, usual_start.size(), "z=p1");
  } else if (text.starts_with(usual_start) && settings.text("initorbit", "pixel") != "pixel") {
    const std::vector<Decimal> first = settings.numbers("initorbit", "", 2);
    text.replace(0, usual_start.size(), fmt::format("z=({},{})+p1", first[0].text(), first[1].text()));
  }
  return type.bailout == 0 ? text : text + (text.ends_with("&&") ? "" : ",") + bailout_test(settings, type.bailout);
}

}  // namespace mandelreel
